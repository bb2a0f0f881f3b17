"""Aircraft, and where their flights leave them. Every signed-in user may know this."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import OuterRef, Q, QuerySet, Subquery

from auctions.models import Aircraft, Flight, Vertiport, flight_states
from auctions.planning.grid import Grid
from auctions.planning.performance import turnaround_ends


@dataclass(frozen=True, slots=True)
class Position:
    vertiport: Vertiport | None
    """None is outside the network."""
    lands_at: datetime | None = None
    """None if the aircraft has not flown yet."""
    ready_at: datetime | None = None
    """When its turnaround ends."""

    @property
    def code(self) -> str | None:
        return self.vertiport.code if self.vertiport else None

    def ready_slot(self, grid: Grid) -> int:
        return max(0, grid.slot_from(self.ready_at)) if self.ready_at else 0


def active_aircraft() -> QuerySet[Aircraft]:
    return Aircraft.objects.filter(retired_at=None).select_related("operator")


def positions(fleet: QuerySet[Aircraft], among: Q | None = None) -> dict[int, Position]:
    """By aircraft ID: where its last flight ends, or the last among those chosen."""
    flights = Flight.objects.standing().filter(among or Q())
    last = flights.filter(aircraft=OuterRef("pk")).order_by("-id")[:1]
    rows = fleet.annotate(
        lands_at=Subquery(last.values("arrives_at")), lands_on=Subquery(last.values("destination"))
    ).values_list("pk", "base", "turnaround_minutes", "lands_at", "lands_on")
    named = {vertiport for _, base, _, _, lands_on in rows for vertiport in (base, lands_on) if vertiport}
    vertiports = Vertiport.objects.defer(*Vertiport.TABLES).in_bulk(named)
    return {
        pk: Position(vertiports.get(lands_on), lands_at, turnaround_ends(lands_at, turnaround))
        if lands_at
        else Position(vertiports.get(base))
        for pk, base, turnaround, lands_at, lands_on in rows
    }


def position(aircraft: Aircraft) -> Position:
    """Where its next menu starts."""
    return positions(Aircraft.objects.filter(pk=aircraft.pk))[aircraft.pk]


def priority_position(aircraft: Aircraft, now: datetime) -> Position:
    """Where a priority flight would start: after what has left, and after its other priority flights."""
    return positions(Aircraft.objects.filter(pk=aircraft.pk), flight_states.firm(now))[aircraft.pk]
