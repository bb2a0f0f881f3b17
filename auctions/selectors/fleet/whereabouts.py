"""Aircraft, and where their flights leave them. Every signed-in user may know this."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce

from auctions.models import Aircraft, Flight, Vertiport, flight_states
from auctions.planning.flyability import Exit
from auctions.planning.grid import EPOCH, Grid
from auctions.planning.performance import recharge_time, turnaround_ends


@dataclass(frozen=True, slots=True)
class Position:
    vertiport: Vertiport | None
    """None is outside the network."""
    lands_at: datetime | None = None
    """None if the aircraft has not flown yet."""
    ready_at: datetime | None = None
    """When its turnaround and any recharging end."""
    km: float = 0
    """What it has flown on one charge as it lands. It is not counted for an aircraft with no type."""
    exit: Exit | None = None
    """How it left the network, if it is outside."""

    @property
    def code(self) -> str | None:
        return self.vertiport.code if self.vertiport else None

    def ready_slot(self, grid: Grid) -> int:
        return max(0, grid.slot_from(self.ready_at)) if self.ready_at else 0


def active_aircraft() -> QuerySet[Aircraft]:
    return Aircraft.objects.filter(retired_at=None).select_related("operator", "type")


def positions(fleet: QuerySet[Aircraft], among: Q | None = None, all_km: bool = False) -> dict[int, Position]:
    """By aircraft ID: where its last flight ends, or the last among those chosen.

    Without `all_km`, the km of an aircraft with no type are not counted.
    """
    flights = Flight.objects.standing().filter(among or Q()).order_by("-begins_at", "-id")
    own, flown = flights.filter(aircraft=OuterRef("pk")), _km_on_one_charge(flights)
    rows = fleet.annotate(
        lands_at=Subquery(own.values("arrives_at")[:1]),
        lands_on=Subquery(own.values("destination")[:1]),
        km=flown if all_km else Case(When(type=None, then=0.0), default=flown),
    ).values_list(
        "pk",
        "base",
        "turnaround_minutes",
        "lands_at",
        "lands_on",
        "km",
        "type__range_km",
        "type__recharge_minutes",
        named=True,
    )
    named = {vertiport for row in rows for vertiport in (row.base, row.lands_on) if vertiport}
    vertiports = Vertiport.objects.defer(*Vertiport.TABLES).in_bulk(named)
    exits = _exits([row.pk for row in rows if row.lands_at and not row.lands_on], own)
    found = {}
    for row in rows:
        if row.lands_at is None:
            found[row.pk] = Position(vertiports.get(row.base))
            continue
        vertiport, km = vertiports.get(row.lands_on), row.km or 0
        ready_at = turnaround_ends(row.lands_at, row.turnaround_minutes)
        if vertiport is None or vertiport.chargers:
            recharging = recharge_time(km, row.type__range_km, row.type__recharge_minutes)
            ready_at = max(ready_at, row.lands_at + recharging)
        found[row.pk] = Position(vertiport, row.lands_at, ready_at, km, exits.get(row.pk))
    return found


def _km_on_one_charge(flights: QuerySet[Flight]) -> Subquery:
    charged = flights.filter(aircraft=OuterRef(OuterRef("pk")), leaves_charged=True).values("begins_at")[:1]
    since = flights.filter(aircraft=OuterRef("pk"), begins_at__gte=Coalesce(Subquery(charged), Value(EPOCH)))
    return Subquery(since.order_by().values("aircraft").annotate(total=Sum("km")).values("total"))


def _exits(outside: list[int], own: QuerySet[Flight]) -> dict[int, Exit]:
    if not outside:
        return {}
    last = Aircraft.objects.filter(pk__in=outside).values(
        last=Subquery(own.exclude(origin=None).values("id")[:1])
    )
    left = Flight.objects.filter(pk__in=last).values_list("aircraft", "origin__code", "begins_at")
    return {pk: Exit(code, departs_at) for pk, code, departs_at in left}


def position(aircraft: Aircraft) -> Position:
    """Where its next menu starts."""
    return positions(Aircraft.objects.filter(pk=aircraft.pk))[aircraft.pk]


def priority_position(aircraft: Aircraft, now: datetime) -> Position:
    """Where a priority flight would start: after what has left, and after its other priority flights."""
    return positions(Aircraft.objects.filter(pk=aircraft.pk), flight_states.firm(now))[aircraft.pk]


def parked_beside(aircraft: Aircraft, now: datetime) -> list[Aircraft]:
    """The others of its fleet that stand at its vertiport now. None if it is in the air or outside."""
    flying = Flight.objects.airborne(now).values("aircraft")
    parked = active_aircraft().filter(operator=aircraft.operator_id).exclude(pk__in=flying)
    where = {pk: found.code for pk, found in positions(parked, flight_states.left(now)).items()}
    here = where.get(aircraft.pk)
    return [other for other in parked if here and other != aircraft and where.get(other.pk) == here]
