"""Which of an operator's aircraft bids for which of its trips. docs/trips.md gives the rules in words.

An aircraft wins one route a round. So the fleet's whole horizon is planned, and each aircraft bids for the
first trip of its plan. A trip is on one menu at most, which is why no round can grant it twice.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice, takewhile
from operator import itemgetter
from typing import TypeVar

from auctions.mechanism.case.labels import slot_label
from auctions.planning.performance import Performance
from auctions.planning.trips.routing import NOT_ON_SALE, Option, Router, Standing, Wish

Thing = TypeVar("Thing")

MIN_TIMES, MAX_TIMES = 4, 24
USUAL_ROUTES = 8_000
"""A fleet that would file more gets fewer times for each trip, since filing takes time too."""
MAX_TRIPS = 8
"""On one menu. With `MAX_TIMES` each, they stay within the limit on a menu's routes."""
MAX_TRIED = 12
"""How many aircraft are tried for an empty flight, or for a place on a menu beside another trip."""
PLANNING_SHARE = 0.5
"""Of the time. The rest is for the menus and the causes."""
NO_TIME = "So many of your trips are on sale that there was no time to plan this one."


@dataclass(frozen=True, slots=True)
class Airframe:
    registration: str
    type: str | None
    performance: Performance
    start: Standing
    unavailable: str = ""
    """Why it takes no trips in this round, such as "is grounded"."""

    def suits(self, trip: Wish) -> bool:
        return trip.aircraft in (None, self.registration) and trip.aircraft_type in (None, self.type)


@dataclass(frozen=True, slots=True)
class Dispatch:
    menus: dict[str, dict[Wish, list[Option]]]
    """By registration."""
    causes: dict[int, str]
    """By ID: why a trip that is due is on no menu."""
    planned: dict[int, tuple[str, Option]]
    """By ID: the aircraft and the time that a trip gets if the operator wins all that it plans."""


@dataclass(slots=True, eq=False)
class _Plan:
    aircraft: Airframe
    end: Standing
    trips: list[tuple[Wish, Option]] = field(default_factory=list)
    menu: dict[Wish, list[Option]] = field(default_factory=dict)
    best: Decimal = Decimal(0)
    """The highest bid on the menu."""


def dispatch(
    router: Router,
    fleet: Iterable[Airframe],
    trips: Iterable[Wish],
    cadence: int,
    spent: Callable[[], float] = lambda: 0,
) -> Dispatch:
    """`cadence` is the slots from one round to the next.

    `spent` gives the share of its time that is used up. When that runs out, the latest trips have to wait.
    """
    return _Dispatcher(router, list(fleet), cadence, spent).run(list(trips))


class _Dispatcher:
    def __init__(
        self, router: Router, fleet: list[Airframe], cadence: int, spent: Callable[[], float]
    ) -> None:
        self.router, self.fleet, self.cadence, self.spent = router, fleet, cadence, spent
        self.most_times = MAX_TIMES
        self.vertiports = router.planner.chart.vertiports
        self.plans = [_Plan(aircraft, aircraft.start) for aircraft in fleet if not aircraft.unavailable]
        self.ending_at: dict[str | None, list[_Plan]] = defaultdict(list)
        for plan in self.plans:
            self.ending_at[plan.end.code].append(plan)
        self.starting_at = {place: list(plans) for place, plans in self.ending_at.items()}
        self.planned: dict[int, tuple[_Plan, Option]] = {}
        self.wanted = Counter[tuple[str | None, str | None, str | None]]()
        """The trips still to plan, by the place, aircraft and type that they ask for."""

    def run(self, trips: list[Wish]) -> Dispatch:
        self.wanted.update(key for trip in trips for key in _asks_for(trip))
        for trip in self._in_time(sorted(trips, key=self._turn), PLANNING_SHARE):
            self.wanted.subtract(_asks_for(trip))
            self._plan(trip)
        bidding = [plan for plan in self.plans if plan.trips and plan.trips[0][0].due]
        self.most_times = max(MIN_TIMES, min(MAX_TIMES, USUAL_ROUTES // max(1, len(bidding))))
        for plan in bidding:
            self._offer(plan, plan.trips[0][0])
        offered = {plan.trips[0][0].id for plan in bidding}
        others = [trip for trip in trips if trip.due and trip.id not in offered]
        causes = {trip.id: NO_TIME for trip in others}
        for trip in self._in_time(sorted(others, key=lambda trip: (-trip.bid, trip.departs_at)), 1):
            if self._offer_beside_another(trip):
                del causes[trip.id]
            else:
                causes[trip.id] = self._cause(trip)
        return Dispatch(
            {plan.aircraft.registration: plan.menu for plan in self.plans if plan.menu},
            causes,
            {pk: (plan.aircraft.registration, option) for pk, (plan, option) in self.planned.items()},
        )

    def _in_time(self, things: Iterable[Thing], share: float) -> Iterator[Thing]:
        return takewhile(lambda _: self.spent() < share, things)

    def _turn(self, trip: Wish) -> tuple[object, ...]:
        """In order of time. Of those at one time, the choosiest and then the most valuable go first."""
        return self.router.window(trip).start, not trip.aircraft, not trip.aircraft_type, -trip.bid, trip.id

    def _plan(self, trip: Wish) -> None:
        for plan in self._in_time(self._candidates(trip), PLANNING_SHARE):
            performance = plan.aircraft.performance
            if option := next(self.router.possible(trip, plan.end, performance), None):
                self.ending_at[plan.end.code].remove(plan)
                plan.trips.append((trip, option))
                end = self.router.after(plan.end, option.route, performance)
                plan.end = end.not_before(len(plan.trips) * self.cadence)
                self.ending_at[plan.end.code].append(plan)
                self.planned[trip.id] = plan, option
                return

    def _candidates(self, trip: Wish) -> Iterator[_Plan]:
        """Best first: those at its origin, and then those that could be fetched."""
        yield from self._ranked(trip, self.ending_at[trip.origin])
        if trip.may_fetch:
            elsewhere = (plan for plan in self.plans if plan.end.code != trip.origin)
            yield from self._ranked(trip, elsewhere)[:MAX_TRIED]

    def _ranked(self, trip: Wish, plans: Iterable[_Plan]) -> list[_Plan]:
        """Of those that would fare alike, only the first."""
        window, ranks = self.router.window(trip), []
        for plan in plans:
            if plan.end.slot < window.stop and plan.aircraft.suits(trip):
                ready = self.router.soonest(trip, plan.end, plan.aircraft.performance)
                if ready < window.stop:
                    leaves, empty = max(ready, window.start), ready - plan.end.slot
                    ranks.append(((self._needed(plan, trip), leaves, empty, len(plan.trips), -ready), plan))
        unlike: dict[object, _Plan] = {}
        for _, plan in sorted(ranks, key=itemgetter(0)):
            end = plan.end
            slot = max(end.slot, window.start) if end.code == trip.origin else end.slot
            unlike.setdefault((end.code, slot, end.km, plan.aircraft.performance), plan)
        return list(unlike.values())

    def _needed(self, plan: _Plan, trip: Wish) -> bool:
        """Whether taking this aircraft would leave a later trip without the one that it asks for."""
        place, aircraft = plan.end.code, plan.aircraft
        there = self.ending_at[place]
        if self.wanted[None, aircraft.registration, None]:
            return True
        if aircraft.type and (typed := self.wanted[place, None, aircraft.type]):
            return typed >= sum(other.aircraft.type == aircraft.type for other in there)
        return place != trip.origin and self.wanted[place, None, None] >= len(there)

    def _offer(self, plan: _Plan, trip: Wish) -> None:
        """Of too many times, the first half of the limit, and the rest spread evenly up to the last."""
        possible = self._from_start(plan, trip)
        first = list(islice(possible, self.most_times // 2))
        rest = [first[-1], *possible] if self.spent() < 1 else first[-1:]
        count = min(len(rest) - 1, self.most_times - len(first))
        plan.menu[trip] = first + [rest[number * (len(rest) - 1) // count] for number in range(1, count + 1)]
        plan.best = max(plan.best, *(option.route.bid for option in plan.menu[trip]))

    def _from_start(self, plan: _Plan, trip: Wish) -> Iterator[Option]:
        return self.router.possible(trip, plan.aircraft.start, plan.aircraft.performance)

    def _offer_beside_another(self, trip: Wish) -> bool:
        """Let the auction choose between this trip and an aircraft's first, where the menu is weakest."""
        end = self.router.window(trip).stop
        there = self.starting_at.get(trip.origin) or (self.plans if trip.may_fetch else [])
        open_to_it = [
            plan
            for plan in there
            if 0 < len(plan.menu) < MAX_TRIPS
            and plan.aircraft.suits(trip)
            and self.router.soonest(trip, plan.aircraft.start, plan.aircraft.performance) < end
        ]
        for plan in sorted(open_to_it, key=lambda plan: (plan.best, len(plan.menu)))[:MAX_TRIED]:
            option = next(self._from_start(plan, trip), None)
            if option and self._competes(plan, trip, option):
                self._offer(plan, trip)
                return True
        return False

    def _competes(self, plan: _Plan, trip: Wish, option: Option) -> bool:
        """Whether it can go on the menu without tempting the auction to idle the aircraft for less."""
        planned = self.planned.get(trip.id)
        gain = option.route.bid - (planned[1].route.bid if planned else 0)
        ends_at = option.route.legs[-1].arrives_at
        displaced = [own for other, own in plan.trips[1:] if other != trip and own.departs_at < ends_at]
        first = plan.trips[0][1].route
        if gain > plan.best + sum(own.route.bid for own in displaced):
            return True
        if planned or any(_covers(other, times, trip, option) for other, times in plan.menu.items()):
            return False
        lowest = min(each.route.bid for times in plan.menu.values() for each in times)
        return option.departs_at < first.legs[-1].arrives_at or option.route.bid < lowest

    def _cause(self, trip: Wish) -> str:
        if planned := self.planned.get(trip.id):
            plan = planned[0]
            return f"{plan.aircraft.registration} is to fly it, but has {plan.trips[0][0].name} to fly first."
        suitable = [aircraft for aircraft in self.fleet if aircraft.suits(trip)]
        if not suitable:
            if trip.aircraft:
                return f"{trip.aircraft} is retired, or not of the type that it asks for."
            return f"You have no aircraft{f' of type {trip.aircraft_type}' if trip.aircraft_type else ''}."
        near = [aircraft for aircraft in suitable if trip.may_fetch or aircraft.start.code == trip.origin]
        if not near:
            who = f"{trip.aircraft} will not" if trip.aircraft else "No aircraft for it will"
            origin = self.vertiports[trip.origin].name
            return f"{who} be at {origin}, and no empty flight is allowed to fetch one."
        free = [aircraft for aircraft in near if not aircraft.unavailable]
        if not free:
            return f"{near[0].registration} {near[0].unavailable}."
        free.sort(key=lambda aircraft: self.router.soonest(trip, aircraft.start, aircraft.performance))
        if able := next((a for a in free if not self.router.fault(trip, a.start, a.performance)), None):
            return self._cause_in_time(trip, able)
        fault = self.router.fault(trip, free[0].start, free[0].performance)
        return f"{free[0].registration} cannot fly it: {fault}."

    def _cause_in_time(self, trip: Wish, first: Airframe) -> str:
        """For the aircraft that could be there first."""
        if next(self.router.possible(trip, first.start, first.performance), None):
            return "Every aircraft that could fly it is needed for another of your trips."
        if option := next(self.router.options(trip, first.start, first.performance), None):
            past = option.obstacle == NOT_ON_SALE
            return NOT_ON_SALE if past else f"No time on sale is free. {option.obstacle}"
        ready = self.router.ready_for(trip, first.start, first.performance)
        when = slot_label(self.router.flyability.timeline, ready)
        return f"No aircraft can leave {self.vertiports[trip.origin].name} before {when}."


def _asks_for(trip: Wish) -> set[tuple[str | None, str | None, str | None]]:
    if trip.aircraft:
        return {(None, trip.aircraft, None)}
    return {(trip.origin, None, None), (trip.origin, None, trip.aircraft_type)}


def _covers(other: Wish, times: Sequence[Option], trip: Wish, option: Option) -> bool:
    """Whether `other` is the same flight for no less, and can leave as early and as late as this option."""
    same = (other.origin, other.destination, other.return_after_minutes)
    return (
        same == (trip.origin, trip.destination, trip.return_after_minutes)
        and times[0].route.bid >= option.route.bid
        and times[0].departs_at <= option.departs_at <= times[-1].departs_at
    )
