"""An operator's own fleet, results and reservations, as its desk shows them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from django.db.models import Count, Exists, Max, Min, OuterRef, Prefetch, QuerySet, Subquery
from django.utils.crypto import salted_hmac

from auctions.models import (
    Aircraft,
    Flight,
    LedgerEntry,
    Market,
    Menu,
    Reservation,
    Round,
    Route,
    User,
)
from auctions.models.flight_states import FlightQuerySet
from auctions.planning.legs import TimedLeg
from auctions.selectors.bidding.menus import counted_menus, menus
from auctions.selectors.events import newest_number
from auctions.selectors.fleet.whereabouts import Position, active_aircraft, positions
from auctions.selectors.flights.cancellations import loss
from auctions.selectors.flights.schedule import flights
from auctions.selectors.journal import notices
from auctions.selectors.money.ledger import ledger
from auctions.selectors.rounds.lookup import live_rounds, open_round, pending_round
from auctions.selectors.trips.board import last_change


@dataclass(frozen=True, slots=True)
class MenuSummary:
    receipt: str
    routes: int
    stay_value: Decimal
    best_bid: Decimal | None
    best_legs: tuple[TimedLeg, ...]


@dataclass(frozen=True, slots=True)
class LastRound:
    """The latest round that has ended in which the operator had a menu or was charged."""

    round: Round
    charge: LedgerEntry | None
    asked: frozenset[int]
    """The IDs of the aircraft that bid on a route."""
    granted: frozenset[int]
    losses: Mapping[int, str] = field(default_factory=dict)
    """By ID of an aircraft whose grant has been cancelled since, wholly or partly: the word for that."""

    @property
    def lost(self) -> frozenset[int]:
        return self.asked - self.granted


@dataclass(frozen=True, slots=True)
class AircraftStatus:
    aircraft: Aircraft
    position: Position
    """Where its next menu starts."""
    flights: list[Flight]
    """Those that have yet to land, in order."""
    menu: MenuSummary | None
    """In the open round."""
    clearing: bool
    """Its routes in the round before await their result."""
    busy: bool
    """It is not ready until after the open round's last slot."""

    @property
    def may_bid(self) -> bool:
        return not (self.aircraft.grounded or self.clearing or self.busy)


def own_fleet(viewer: User) -> QuerySet[Aircraft]:
    return active_aircraft().filter(operator=viewer.operator_id)


def own_flights(viewer: User) -> FlightQuerySet:
    return flights().filter(aircraft__operator=viewer.operator_id)


def fleet_status(viewer: User, now: datetime) -> list[AircraftStatus]:
    fleet = own_fleet(viewer)
    aircraft, where = list(fleet), positions(Aircraft.objects.filter(operator=viewer.operator_id))
    ahead = defaultdict(list)
    for flight in own_flights(viewer).unfinished(now):
        ahead[flight.aircraft_id].append(flight)
    round = open_round()
    filed, clearing = _summaries(viewer, round), asking_aircraft(viewer, pending_round())
    busy = {pk for pk, position in where.items() if round and position.ready_slot(round.grid) >= round.slots}
    return [
        AircraftStatus(
            row, where[row.pk], ahead[row.pk], filed.get(row.pk), row.pk in clearing, row.pk in busy
        )
        for row in aircraft
    ]


def _summaries(viewer: User, round: Round | None) -> dict[int, MenuSummary]:
    if round is None:
        return {}
    best = Route.objects.filter(menu=OuterRef("pk")).order_by("-bid", "number")[:1]
    rows = (
        counted_menus(viewer, round)
        .prefetch_related(None)
        .values_list("aircraft", "receipt", "stay_value")
        .annotate(count=Count("routes"), bid=Max("routes__bid"), legs=Subquery(best.values("legs")))
    )
    return {
        aircraft: MenuSummary(receipt, count, stay_value, bid, tuple(map(TimedLeg.from_json, legs or ())))
        for aircraft, receipt, stay_value, count, bid, legs in rows
    }


def asking_aircraft(viewer: User, round: Round | None) -> frozenset[int]:
    """The IDs of the viewer's aircraft that bid on a route in a round."""
    if round is None:
        return frozenset()
    asking = counted_menus(viewer, round).prefetch_related(None).filter(routes__number=1)
    return frozenset(asking.values_list("aircraft", flat=True))


def last_round(viewer: User) -> LastRound | None:
    counted = menus(viewer).filter(round=OuterRef("pk"), latest=True, withdrawn=False)
    charges = ledger(viewer).filter(kind=LedgerEntry.Kind.CHARGE)
    took_part = Exists(charges.filter(round=OuterRef("pk"))) | Exists(counted)
    round = live_rounds().exclude(status__in=[Round.Status.OPEN, *Round.PENDING]).filter(took_part).first()
    if round is None:
        return None
    own = round.reservations.filter(aircraft__operator=viewer.operator_id)
    granted = dict(own.values_list("aircraft", loss(reservation=OuterRef("pk"))))
    return LastRound(
        round,
        charges.filter(round=round).first(),
        asking_aircraft(viewer, round),
        frozenset(granted),
        {aircraft: word for aircraft, word in granted.items() if word},
    )


def menu_history(viewer: User) -> QuerySet[Menu]:
    """Every version, newest first, with its `route_count`, its `granted_route` by number, and its `loss`."""
    routes = Route.objects.filter(menu=OuterRef("pk"))
    return (
        menus(viewer)
        .prefetch_related(None)
        .select_related("round")
        .annotate(
            route_count=Subquery(routes.order_by("-number").values("number")[:1]),
            granted_route=Subquery(routes.filter(reservation__isnull=False).values("number")[:1]),
            loss=loss(reservation__route__menu=OuterRef("pk")),
        )
    )


def own_reservations(viewer: User, now: datetime, current: bool | None = None) -> QuerySet[Reservation]:
    """Each says whether a flight of it is `waiting` to leave.

    The current ones have yet to land, and come soonest first. The others come newest first.
    """
    legs = Flight.objects.select_related("aircraft", "origin", "destination", "diverted_from")
    ahead = Flight.objects.unfinished(now)
    rows = (
        Reservation.objects.filter(aircraft__operator=viewer.operator_id)
        .select_related("aircraft", "route__menu", "round")
        .prefetch_related(Prefetch("flights", legs))
        .annotate(waiting=Exists(Flight.objects.waiting(now).filter(reservation=OuterRef("pk"))))
    )
    if current:
        rows = rows.filter(pk__in=ahead.values("reservation"))
        return rows.annotate(begins_at=Min("flights__begins_at")).order_by("begins_at", "pk")
    return rows if current is None else rows.exclude(pk__in=ahead.values("reservation"))


def desk_state(viewer: User, market: Market, now: datetime) -> str:
    """A token that changes when the desk would show something else. No rival's bid moves it."""
    recent = list(live_rounds()[:2])
    facts = (
        [(round.pk, round.status, round.takes_bids(now)) for round in recent],
        market.revision,
        market.paused,
        market.grid_after(now).starts_at,
        menus(viewer).filter(round__in=recent).aggregate(newest=Max("pk")),
        notices(viewer).aggregate(newest=Max("pk")),
        last_change(viewer),
        newest_number(viewer),
    )
    return salted_hmac("desk", repr(facts), algorithm="sha256").hexdigest()[:16]
