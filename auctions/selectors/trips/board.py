"""An operator's trips, each with how it stands."""

from datetime import datetime

from django.db.models import Case, Count, Exists, F, FilteredRelation, OuterRef, Q, TextField, Value, When
from django.db.models.functions import Cast, Concat

from auctions.models import Flight, Trip, TripState, User, Vertiport
from auctions.models.flight_states import Progress
from auctions.models.trips import OPEN, TripQuerySet, due
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import open_round

NOT_REPORTED = Progress.NOT_REPORTED
PROGRESS = dict([*TripState.choices[:4], (NOT_REPORTED.value, NOT_REPORTED.label), *TripState.choices[4:]])
"""What pages say of a trip, with its label."""


def own_trips(viewer: User) -> TripQuerySet:
    """Empty for an administrator or a regulator."""
    return Trip.objects.filter(operator=viewer.operator_id)


def trips_with_state(viewer: User, now: datetime) -> TripQuerySet:
    """Each with its `state` and `progress` alone. It joins no table, so that thousands are sorted quickly.

    They differ only once its time is over: `state` is then `flown`, and `progress` asks for a report.
    """
    return own_trips(viewer).annotate(state=_state(now), progress=_state(now, reports=True))


def board(viewer: User, now: datetime) -> TripQuerySet:
    """The viewer's trips. Each has these too, by which the database can sort and filter:

    `state` and `reason`; and while it is granted or flown `reservation`, `flown_by` (a registration),
    `leaves_at`, `lands_at`, and `returns_at` and `back_at` of its return. `left_at` and `left_back_at`
    are the take-offs as reported.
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
            left_at=F("outbound__departed_at"),
            left_back_at=F("back__departed_at"),
        )
    )


def count_states(trips: TripQuerySet) -> dict[str, int]:
    """For rows of the board. Every value of `progress` is there, in order."""
    counts = dict(trips.order_by().values_list("progress").annotate(Count("pk")))  # type: ignore[misc]
    return {state: counts.get(state, 0) for state in PROGRESS}


def last_change(viewer: User) -> datetime | None:
    """It differs whenever one of the viewer's trips has been added or changed."""
    return own_trips(viewer).order_by("-changed_at").values_list("changed_at", flat=True).first()


def _standing(part: str) -> FilteredRelation:
    return FilteredRelation("flights", condition=Q(flights__part=part, flights__cancelled_at=None))


def _state(now: datetime, *, reports: bool = False) -> Case:
    unfinished = Exists(Flight.objects.unfinished(now).filter(trip=OuterRef("pk")))
    over: Value | Case = Value(TripState.FLOWN)
    if reports:
        silent = Flight.objects.unreported().filter(trip=OuterRef("pk")).exclude(part=Flight.Part.EMPTY)
        over = Case(When(Exists(silent), then=Value(NOT_REPORTED)), default=over)
    cases = [When(Q(status=TripState.GRANTED) & ~unfinished, then=over)]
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
