"""Closed slots that a snapshot shows as open."""

from collections import Counter

from django.db.models import Q

from auctions.mechanism.case import Case
from auctions.mechanism.feasibility.usage import Use, flight_uses
from auctions.models import Flight, Round


def closed_uses(round: Round, case: Case) -> set[Use]:
    """A closed slot has room for the priority flights let through it. Any that they fill counts as closed."""
    if round.imported:
        return set()
    through = Flight.objects.during(round.starts_at, round.grid.time(case.timeline.slots)).filter(
        Q(cancelled_at=None) | Q(cancelled_at__gte=round.closed_at),
        reservation__through_closures=True,
        reservation__granted_at__lte=round.closed_at,
    )
    used = Counter(
        use
        for flight in through.select_related("origin", "destination").order_by()
        for use in flight_uses(
            case, flight.origin.code if flight.origin else None, [round.grid.leg(flight.timed_leg)]
        )
    )
    return {
        (resource, place, slot)
        for (resource, place, slot), count in used.items()
        if place in case.vertiports or place in case.sectors
        if (most := case.profile(resource, place).capacity[slot]) is not None and most <= count
    }
