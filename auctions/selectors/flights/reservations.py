"""The granted schedule, with the bids that the viewer may see."""

from django.db.models import Case, F, Prefetch, QuerySet, When

from auctions.models import Reservation, User
from auctions.selectors.flights.schedule import flights


def reservations(viewer: User) -> QuerySet[Reservation]:
    """Every reservation. Each has `bid`, which is None for a rival's and for a priority flight."""
    bid = F("route__bid")
    return (
        Reservation.objects.select_related("aircraft__operator")
        .prefetch_related(Prefetch("flights", flights()))
        .annotate(bid=bid if viewer.oversees else Case(When(aircraft__operator=viewer.operator_id, then=bid)))
    )
