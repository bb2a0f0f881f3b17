"""Granted flights against their aircraft's range, recharging and size."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db.models import Q

from auctions.models import Aircraft, Flight, Market, flight_states
from auctions.planning.diversion import Airborne, Turn
from auctions.planning.endurance import Stage, clock, endurance_fault
from auctions.planning.performance import Performance
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.network.planning import load_chart


@dataclass(frozen=True, slots=True)
class Endurance:
    """Judges what would be left of each aircraft's grants. Their IDs are those of reservations, as text."""

    starts: Mapping[str, tuple[Performance, float, datetime | None]]
    """By registration: its limits, and the km on its charge and its last landing before its grants."""
    stages: Mapping[str, Sequence[Stage]]
    zone: ZoneInfo

    def __call__(self, aircraft: str, grants: Sequence[str]) -> tuple[str, str] | None:
        """The first grant that the aircraft cannot fly if it flies just these, and why."""
        if aircraft not in self.starts:
            return None
        flown = [(grant, stage) for grant in grants for stage in self.stages.get(grant, ())]
        found = endurance_fault(*self.starts[aircraft], (stage for _, stage in flown), self.zone)
        if found is None:
            return None
        grant, stage = flown[found[0]]
        return grant, f"The {clock(stage.begins_at, self.zone)} flight {found[1]}."


def load_endurance(
    market: Market, reservations: Collection[int], now: datetime, retyped: Collection[Aircraft] = ()
) -> Endurance | None:
    """For the waiting flights of these reservations. None if none of their aircraft has a type.

    `retyped` are aircraft with a type that is not stored yet.
    """
    unsaved = {aircraft.pk: aircraft for aircraft in retyped}
    typed = Q(aircraft__type__isnull=False) | Q(aircraft__in=unsaved)
    waiting = Flight.objects.waiting(now).filter(typed).order_by()
    times = ("begins_at", "arrives_at", "km", "leaves_charged")
    rows = sorted(waiting.values_list("pk", "aircraft", "reservation", "destination__code", *times))
    rows = [row for row in rows if row[2] in reservations]
    if not rows:
        return None
    vertiports, stages = load_chart().vertiports, defaultdict(list)
    for _, _, reservation, destination, begins_at, arrives_at, km, leaves_charged in rows:
        stages[str(reservation)].append(
            Stage(begins_at, arrives_at, km, leaves_charged, vertiports.get(destination))
        )
    fleet = Aircraft.objects.filter(pk__in={row[1] for row in rows}).select_related("type")
    earlier = flight_states.left(now) | ~Q(reservation__in={row[2] for row in rows})
    before = positions(fleet, earlier, all_km=True)
    starts = {
        a.registration: (unsaved.get(a.pk, a).performance(market), before[a.pk].km, before[a.pk].lands_at)
        for a in fleet
    }
    return Endurance(starts, stages, market.zone)


def airborne(market: Market, flight: Flight, now: datetime) -> Airborne:
    """A flight in the air, ready to be asked where else it could land."""
    before = positions(
        Aircraft.objects.filter(pk=flight.aircraft_id), Q(begins_at__lte=flight.begins_at) & ~Q(pk=flight.pk)
    )[flight.aircraft_id]
    return Airborne(
        load_chart(),
        market.grid_after(now),
        now,
        flight.aircraft.performance(market),
        flight.origin.code if flight.origin else None,
        flight.timed_leg,
        flight.km,
        0 if flight.leaves_charged else before.km,
        flight.turn and Turn.from_json(flight.turn),
    )
