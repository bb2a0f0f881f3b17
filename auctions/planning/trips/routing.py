"""The routes by which one aircraft could fly one trip in a round, and what each is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Protocol

from auctions.mechanism.case.legs import with_origins
from auctions.mechanism.feasibility.rules import MAX_SLOTS
from auctions.planning.flyability import Exit, Flyability
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg, TimedRoute, shifted
from auctions.planning.performance import Performance
from auctions.planning.planner import Planner
from auctions.planning.requested_legs import LegSketch

MINUTE = timedelta(minutes=1)
PAST_THE_HORIZON = "It would land after the last time on sale."
WORTHLESS = "The delay would take all that it is worth."


@dataclass(frozen=True, slots=True)
class Wish:
    """A trip, as far as planning needs it. Places, aircraft and types go by their codes."""

    id: int
    name: str
    origin: str
    destination: str
    departs_at: datetime
    latest_at: datetime
    bid: Decimal
    loss_per_minute: Decimal
    return_after_minutes: int | None = None
    aircraft: str | None = None
    aircraft_type: str | None = None
    may_fetch: bool = False
    due: bool = True
    """Otherwise it is not bid yet, but an aircraft is kept for it."""

    def worth(self, delay: timedelta) -> Decimal:
        return self.bid - self.loss_per_minute * (delay // MINUTE)


@dataclass(frozen=True, slots=True)
class Standing:
    """Where an aircraft will be, and the first slot in which it can leave."""

    code: str | None
    slot: int = 0
    km: float = 0
    """Flown on the charge that it will leave with."""
    exit: Exit | None = None
    lands_at: None = None
    """Not needed, since `slot` allows for recharging."""

    def ready_slot(self, grid: Grid) -> int:
        return self.slot

    def not_before(self, slot: int) -> "Standing":
        return self if slot <= self.slot else replace(self, slot=slot)


@dataclass(frozen=True, slots=True)
class Option:
    """One time of departure for a trip."""

    departs_at: datetime
    arrives_at: datetime
    route: TimedRoute
    """With the empty flight before it and the return after it, if there are any."""
    obstacle: str | None
    """Why it cannot be granted at any bid."""


class Room(Protocol):
    """What earlier grants leave of a round."""

    def bar_in_flight(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None: ...

    def bar(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None: ...


class Router:
    def __init__(self, planner: Planner, flyability: Flyability, room: Room) -> None:
        self.planner, self.flyability, self.room, self.grid = planner, flyability, room, planner.grid
        self._last_slot_at = self.grid.time(flyability.slots - 1)
        self._at_any_time = replace(flyability, slots=MAX_SLOTS)
        self._shapes: dict[tuple[object, ...], tuple[tuple[TimedLeg, ...], str | None]] = {}

    def window(self, trip: Wish) -> range:
        """The slots of this round in which it may leave."""
        end = min(self.grid.slot(trip.latest_at) + 1, self.flyability.slots)
        return range(max(0, self.grid.slot_from(trip.departs_at)), end)

    def fault(self, trip: Wish, start: Standing, performance: Performance) -> str | None:
        """Why the aircraft cannot fly it at any time."""
        return self._shape(trip, start, performance)[1]

    def ready_for(self, trip: Wish, start: Standing, performance: Performance) -> int:
        """The first slot in which the aircraft could leave the trip's origin."""
        if start.code == trip.origin:
            return start.slot
        return start.slot + self.grid.slot(self._shape(trip, start, performance)[0][1].begins_at)

    def after(self, start: Standing, route: TimedRoute, performance: Performance) -> Standing:
        km, last = start.km, route.legs[-1]
        for origin, leg in with_origins(start.code, route.legs):
            km = self.planner.km_after(origin, leg, km)
        ready_at = self.planner.ready_after(last, performance, km)
        return self.standing(last.destination, self.grid.slot(ready_at), km)

    def standing(self, code: str | None, slot: int, km: float, exit: Exit | None = None) -> Standing:
        return Standing(code, slot, 0 if code and self.planner.chart.recharges(code) else km, exit)

    def options(self, trip: Wish, start: Standing, performance: Performance) -> Iterator[Option]:
        """One for each slot of the window for which the aircraft can be ready."""
        shape, window = self._shape(trip, start, performance)[0], self.window(trip)
        ready = self.ready_for(trip, start, performance)
        for slot in range(max(window.start, ready), window.stop):
            legs = shifted(shape, (slot - ready + start.slot) * self.grid.length)
            option = self._option(trip, start, legs, 0 if start.exit else slot - ready)
            # How soon it may come back from outside is the one rule that a shift in time can change.
            fault = start.exit and self._at_any_time.legs_fault(start, option.route.legs, performance)
            yield replace(option, obstacle=f"It cannot be flown: {fault}.") if fault else option

    def possible(self, trip: Wish, start: Standing, performance: Performance) -> Iterator[Option]:
        if not self.fault(trip, start, performance):
            for option in self.options(trip, start, performance):
                if option.obstacle in (PAST_THE_HORIZON, WORTHLESS):
                    return
                if not option.obstacle:
                    yield option

    def _shape(
        self, trip: Wish, start: Standing, performance: Performance
    ) -> tuple[tuple[TimedLeg, ...], str | None]:
        """The legs as if they began in the first slot, and their fault. Later they are only shifted."""
        key = start.code, start.km, trip.origin, trip.destination, trip.return_after_minutes, performance
        if key not in self._shapes:
            start = Standing(start.code, 0, start.km)
            legs = self._plan(trip, start, performance)
            self._shapes[key] = legs, self._at_any_time.legs_fault(start, legs, performance)
        return self._shapes[key]

    def _plan(self, trip: Wish, start: Standing, performance: Performance) -> tuple[TimedLeg, ...]:
        stops = [trip.destination] if start.code == trip.origin else [trip.origin, trip.destination]
        stops += [] if trip.return_after_minutes is None else [trip.origin]
        first = self.planner.leg(start.code, LegSketch(stops[0]), performance, self.grid.starts_at)
        sketches = [LegSketch.of(first), *map(LegSketch, stops[1:])]
        *out, back = legs = self.planner.complete(start.code, sketches, performance, start.km)
        if trip.return_after_minutes is None:
            return legs
        wanted = self.grid.slot_from(out[-1].arrives_at + trip.return_after_minutes * MINUTE)
        return (*out, *shifted([back], max(timedelta(), self.grid.time(wanted) - back.begins_at)))

    def _option(self, trip: Wish, start: Standing, legs: tuple[TimedLeg, ...], spare: int) -> Option:
        """An empty flight goes up to `spare` slots earlier, and a return later, if its own time is taken."""
        fetches = start.code != trip.origin
        out, flown = legs[fetches], list(legs)
        delay = out.begins_at - trip.departs_at
        obstacle = self._out_of_reach(trip, legs[-1], delay)
        if not obstacle and len(legs) > 1:
            obstacle = self.room.bar_in_flight(trip.origin, [out])
        if not obstacle and fetches:
            flown[0] = self._first_free(start.code, legs[0], range(0, -spare - 1, -1))
        if not obstacle and trip.return_after_minutes is not None:
            slack = min(trip.latest_at - out.begins_at, self._last_slot_at - legs[-1].arrives_at)
            flown[-1] = self._first_free(trip.destination, legs[-1], range(slack // self.grid.length + 1))
            delay += flown[-1].begins_at - legs[-1].begins_at
            if trip.worth(delay) <= 0:
                obstacle = self.room.bar_in_flight(trip.destination, legs[-1:])
        route = TimedRoute(max(Decimal(0), trip.worth(delay)), tuple(flown))
        return Option(out.begins_at, out.arrives_at, route, obstacle or self.room.bar(start.code, route.legs))

    def _out_of_reach(self, trip: Wish, last: TimedLeg, delay: timedelta) -> str | None:
        if last.arrives_at > self._last_slot_at:
            return PAST_THE_HORIZON
        return WORTHLESS if trip.worth(delay) <= 0 else None

    def _first_free(self, origin: str | None, leg: TimedLeg, shifts: range) -> TimedLeg:
        moved = (shifted([leg], slots * self.grid.length)[0] for slots in shifts)
        return next((each for each in moved if not self.room.bar_in_flight(origin, [each])), leg)
