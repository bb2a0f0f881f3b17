"""What has been cancelled of the granted routes, and what an operator can still do about it."""

from datetime import datetime, timedelta

from django.db.models import Case, Exists, OuterRef, Q, TextField, Value, When

from auctions.models import Flight, Round, User
from auctions.models.flight_states import FlightQuerySet
from auctions.models.trips import OPEN
from auctions.selectors.flights.schedule import flights

__all__ = ["PARTLY", "WHOLLY", "cancelled_legs", "cancelled_routes", "loss", "lost_flights"]

WHOLLY, PARTLY = "Cancelled", "Partly cancelled"
REBOOKED_WITHIN = timedelta(hours=12)


def loss(**link: object) -> Case:
    """The word for a grant whose flights `link` picks. It is empty while all of them stand."""
    legs = Flight.objects.filter(**link)
    return Case(
        When(~Exists(legs.cancelled()), then=Value("")),
        When(Exists(legs.standing()), then=Value(PARTLY)),
        default=Value(WHOLLY),
        output_field=TextField(),
    )


def cancelled_routes(round: Round) -> dict[str, str]:
    """The `loss` of each aircraft that has one, by the registration that bid."""
    rows = round.reservations.annotate(loss=loss(reservation=OuterRef("pk"))).exclude(loss="")
    return dict(rows.values_list("aircraft__registration", "loss"))


def cancelled_legs(round: Round) -> dict[tuple[str, int], str]:
    """The reasons, by the registration that bid and the leg's number from 1."""
    hit = Flight.objects.filter(reservation__round=round).cancelled().values("reservation")
    rows = Flight.objects.filter(reservation__in=hit)
    reasons, numbers = {}, dict[str, int]()
    for name, cancelled_at, reason in rows.values_list(
        "reservation__aircraft__registration", "cancelled_at", "cancel_reason"
    ):
        numbers[name] = numbers.get(name, 0) + 1
        if cancelled_at:
            reasons[name, numbers[name]] = reason
    return reasons


def lost_flights(viewer: User, now: datetime) -> FlightQuerySet:
    """The first cancelled leg of each of the operator's recent grants that has not been made good.

    One with a trip is bidding again. One with none waits to be rebooked.
    """
    earlier = Flight.objects.cancelled().filter(reservation=OuterRef("reservation"), pk__lt=OuterRef("pk"))
    by_hand = Q(reservation__route__offer=None, reservation__rebooked_at=None, aircraft__retired_at=None)
    return (
        flights()
        .cancelled()
        .filter(begins_at__gt=now - REBOOKED_WITHIN, aircraft__operator=viewer.operator_id)
        .filter(by_hand | Q(trip__status__in=OPEN), ~Exists(earlier), reservation__round__isnull=False)
        .order_by("begins_at", "pk")
    )
