"""The routes by which one aircraft could fly one trip in a round, and what each is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple, Protocol

from auctions.mechanism.feasibility.validity import MAX_SLOTS
from auctions.planning.flyability import Exit, Flyability, Start
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg, TimedRoute, shifted
from auctions.planning.performance import Performance
from auctions.planning.planner import Planner
from auctions.planning.requested_legs import LegSketch

MINUTE = timedelta(minutes=1)
NOT_ON_SALE = "No round sells all of its times yet."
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
    """What earlier grants leave of a round. Each method says why no bid can win the legs, or gives None."""

    def bar_in_flight(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None: ...

    def bar_on_the_ground(self, origin: str | None, legs: Sequence[TimedLeg]) -> str | None: ...


class _Shape(NamedTuple):
    """A route as if it began in the first slot. At any other time it is only shifted."""

    legs: tuple[TimedLeg, ...]
    leaves: int
    """The slot of the trip's own departure."""
    fault: str | None


class Router:
    """It remembers each shape and each departure, since a fleet asks about the same ones over and over."""

    def __init__(self, planner: Planner, flyability: Flyability, room: Room, horizon: int = 0) -> None:
        """`horizon` is the slots that a round sells, where `flyability` looks further ahead than that."""
        self._longest = ((horizon or flyability.slots) - 1) * planner.grid.length
        self.planner, self.flyability, self.room, self.grid = planner, flyability, room, planner.grid
        self._last_slot_at = self.grid.time(flyability.slots - 1)
        self._at_any_time = replace(flyability, slots=MAX_SLOTS)
        self._shape, self._departure = cache(self._plan), cache(self._try_departure)
        self._least_slots = cache(self._count_least_slots)

    def window(self, trip: Wish) -> range:
        """The slots of this round in which it may leave."""
        end = min(self.grid.slot(trip.latest_at) + 1, self.flyability.slots)
        return range(max(0, self.grid.slot_from(trip.departs_at)), end)

    def standing(self, start: Start) -> Standing:
        charged = start.code is not None and self.planner.chart.recharges(start.code)
        return Standing(start.code, start.ready_slot(self.grid), 0 if charged else start.km, start.exit)

    def after(self, start: Standing, route: TimedRoute, performance: Performance) -> Standing:
        return self.standing(self.planner.after(start, route.legs, performance))

    def fault(self, trip: Wish, start: Standing, performance: Performance) -> str | None:
        """Why the aircraft cannot fly it at any time."""
        return self._shape_for(trip, start, performance).fault

    def soonest(self, trip: Wish, start: Standing, performance: Performance) -> int:
        """A quick bound on `ready_for`, which ignores recharging."""
        if start.code == trip.origin or start.code is None:
            return start.slot
        return start.slot + self._least_slots(start.code, trip.origin, performance)

    def ready_for(self, trip: Wish, start: Standing, performance: Performance) -> int:
        """The first slot in which the aircraft can leave the trip's origin."""
        return start.slot + self._shape_for(trip, start, performance).leaves

    def options(self, trip: Wish, start: Standing, performance: Performance) -> Iterator[Option]:
        """One for each slot of the window for which the aircraft can be ready."""
        window = self.window(trip)
        for slot in range(max(window.start, self.ready_for(trip, start, performance)), window.stop):
            yield self._option(trip, start, performance, slot)

    def possible(self, trip: Wish, start: Standing, performance: Performance) -> Iterator[Option]:
        """The options with no obstacle."""
        window = self.window(trip)
        for slot in range(max(window.start, self.soonest(trip, start, performance)), window.stop):
            if self._departure(trip.origin, trip.destination, performance, slot)[1]:
                continue
            shape = self._shape_for(trip, start, performance)
            if shape.fault:
                return
            if slot >= start.slot + shape.leaves:
                option = self._option(trip, start, performance, slot)
                if not option.obstacle:
                    yield option

    def _count_least_slots(self, start: str, origin: str, performance: Performance) -> int:
        ports = self.planner.chart.vertiports
        flying = performance.flight_time([ports[start], ports[origin]], self.grid.slot_minutes)
        return self.grid.slot_from(performance.ready_at(self.grid.starts_at + flying))

    def _shape_for(self, trip: Wish, start: Standing, performance: Performance) -> _Shape:
        return self._shape(
            start.code, start.km, trip.origin, trip.destination, trip.return_after_minutes, performance
        )

    def _plan(
        self,
        start: str | None,
        km: float,
        origin: str,
        destination: str,
        return_after: int | None,
        performance: Performance,
    ) -> _Shape:
        stops = [origin] * (start != origin) + [destination] + [origin] * (return_after is not None)
        first = self.planner.leg(start, LegSketch(stops[0]), performance, self.grid.starts_at)
        legs = self.planner.complete(
            start, [LegSketch.of(first), *map(LegSketch, stops[1:])], performance, km
        )
        if return_after is not None:
            wanted = self.grid.time(self.grid.slot_from(legs[-2].arrives_at + return_after * MINUTE))
            legs = legs[:-1] + shifted(legs[-1:], max(timedelta(), wanted - legs[-1].begins_at))
        fault = self._at_any_time.legs_fault(Standing(start, 0, km), legs, performance)
        if not fault and (lasts := legs[-1].arrives_at - self.grid.starts_at) > self._longest:
            minutes, most = lasts // MINUTE, self._longest // MINUTE
            fault = f"it takes {minutes:,} min in all, and a round sells no more than {most:,} min ahead"
        return _Shape(legs, self.grid.slot(legs[start != origin].begins_at), fault)

    def _try_departure(
        self, origin: str, destination: str, performance: Performance, slot: int
    ) -> tuple[TimedLeg, str | None]:
        """One leg in this slot, and its obstacle. Neither depends on the legs before it."""
        legs = shifted(
            self._shape(origin, 0, origin, destination, None, performance).legs, slot * self.grid.length
        )
        if legs[0].arrives_at > self._last_slot_at:
            return legs[0], NOT_ON_SALE
        return legs[0], self.room.bar_in_flight(origin, legs)

    def _option(self, trip: Wish, start: Standing, performance: Performance, slot: int) -> Option:
        out, obstacle = self._departure(trip.origin, trip.destination, performance, slot)
        legs: tuple[TimedLeg, ...] = (out,)
        delay = out.begins_at - trip.departs_at
        if not obstacle and (start.code != trip.origin or trip.return_after_minutes is not None):
            legs, wait = self._with_other_legs(trip, start, performance, slot)
            delay += wait
            obstacle = self._obstacle_to_all(start, legs, performance)
        worth = trip.worth(delay)
        obstacle = obstacle or (WORTHLESS if worth <= 0 else self.room.bar_on_the_ground(start.code, legs))
        return Option(out.begins_at, out.arrives_at, TimedRoute(max(Decimal(0), worth), legs), obstacle)

    def _with_other_legs(
        self, trip: Wish, start: Standing, performance: Performance, slot: int
    ) -> tuple[tuple[TimedLeg, ...], timedelta]:
        """If its time is taken, an empty flight goes earlier and a return later. Also says how much later."""
        shape = self._shape_for(trip, start, performance)
        legs = list(shifted(shape.legs, (slot - shape.leaves) * self.grid.length))
        wait = timedelta()
        if start.code is not None and start.code != trip.origin:
            slots = range(slot - shape.leaves, start.slot - 1, -1)
            legs[0] = self._first_free(start.code, trip.origin, performance, slots) or legs[0]
        if trip.return_after_minutes is not None:
            due = self.grid.slot(legs[-1].begins_at)
            slots = range(due, min(due + self.grid.slot(trip.latest_at) - slot + 1, self.flyability.slots))
            back = self._first_free(trip.destination, trip.origin, performance, slots) or legs[-1]
            wait, legs[-1] = back.begins_at - legs[-1].begins_at, back
        return tuple(legs), wait

    def _first_free(
        self, origin: str, destination: str, performance: Performance, slots: range
    ) -> TimedLeg | None:
        departure = partial(self._departure, origin, destination, performance)
        return next((leg for leg, obstacle in map(departure, slots) if not obstacle), None)

    def _obstacle_to_all(
        self, start: Standing, legs: Sequence[TimedLeg], performance: Performance
    ) -> str | None:
        if legs[-1].arrives_at > self._last_slot_at:
            return NOT_ON_SALE
        # How soon an aircraft may come back from outside is the one rule that a shift in time can change.
        if start.exit and (fault := self.flyability.legs_fault(start, legs, performance)):
            return f"It cannot be flown: {fault}."
        return self.room.bar_in_flight(start.code, legs)
