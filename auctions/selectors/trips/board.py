"""An operator's trips, each with how it stands."""

from datetime import datetime

from django.db.models import Case, Count, Exists, F, FilteredRelation, OuterRef, Q, TextField, Value, When
from django.db.models.functions import Cast, Concat

from auctions.models import Flight, Trip, TripState, User, Vertiport
from auctions.models.trips import OPEN, TripQuerySet, due
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round


def own_trips(viewer: User) -> TripQuerySet:
    """Empty for an administrator or a regulator."""
    return Trip.objects.filter(operator=viewer.operator_id)


def trips_with_state(viewer: User, now: datetime) -> TripQuerySet:
    """Each with its `state` alone. It joins no table, so that thousands are counted and sorted quickly."""
    return own_trips(viewer).annotate(state=_state(now))


def board(viewer: User, now: datetime) -> TripQuerySet:
    """The viewer's trips. Each has these too, by which the database can sort and filter:

    `state` and `reason`; and while it is granted or flown `reservation`, `flown_by` (a registration),
    `leaves_at`, `lands_at`, and `returns_at` and `back_at` of its return.
    """
    places = ("origin", "destination")
    return (
        trips_with_state(viewer, now)
        .select_related(*places, "aircraft", "aircraft_type")
        .defer(*(f"{place}__{table}" for place in places for table in Vertiport.TABLES))
        .annotate(outbound=_standing(Flight.Part.OUTBOUND), back=_standing(Flight.Part.RETURN))
        .annotate(
            reason=_reason(),
            reservation=F("outbound__reservation"),
            flown_by=F("outbound__aircraft__registration"),
            leaves_at=F("outbound__begins_at"),
            lands_at=F("outbound__arrives_at"),
            returns_at=F("back__begins_at"),
            back_at=F("back__arrives_at"),
        )
    )


def count_states(trips: TripQuerySet) -> dict[str, int]:
    """For rows of the board. Every state is there, in order."""
    counts = dict(trips.order_by().values_list("state").annotate(Count("pk")))  # type: ignore[misc]
    return {state: counts.get(state, 0) for state in TripState.values}


def last_change(viewer: User) -> datetime | None:
    """It differs whenever one of the viewer's trips has been added or changed."""
    return own_trips(viewer).order_by("-changed_at").values_list("changed_at", flat=True).first()


def _standing(part: str) -> FilteredRelation:
    return FilteredRelation("flights", condition=Q(flights__part=part, flights__cancelled_at=None))


def _state(now: datetime) -> Case:
    unfinished = Exists(Flight.objects.unfinished(now).filter(trip=OuterRef("pk")))
    cases = [When(Q(status=TripState.GRANTED) & ~unfinished, then=Value(TripState.FLOWN))]
    if round := open_round():
        unhindered = Q(status=TripState.WAITING, cause="") & due(round, get_market().cadence)
        cases.append(When(unhindered, then=Value(TripState.BIDDING)))
    return Case(*cases, default="status", output_field=TextField())


def _reason() -> Case:
    lead = Cast("lead_minutes", TextField())
    return Case(
        When(~Q(cause="") | ~Q(status__in=OPEN) | Q(state=TripState.BIDDING), then="cause"),
        When(lead_minutes=None, then=Value("No round sells its time yet.")),
        default=Concat(
            Value("Bidding starts "), lead, Value(" min before it leaves."), output_field=TextField()
        ),
        output_field=TextField(),
    )
