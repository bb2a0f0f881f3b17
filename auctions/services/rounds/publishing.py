"""Turning a checked result into reservations, charges and notices, once and in one transaction."""

from dataclasses import replace
from datetime import datetime

from auctions.formats.record import digest
from auctions.formats.record.result import read_result, write_result
from auctions.mechanism.analysis.studies import summarise
from auctions.mechanism.case.money import to_cents
from auctions.mechanism.case.result import Result, Status
from auctions.mechanism.checker import settle_free
from auctions.models import (
    Event,
    Flight,
    Market,
    Outcome,
    Reservation,
    Round,
    Route,
    Snapshot,
    User,
    Vertiport,
)
from auctions.selectors.network.planning import load_chart
from auctions.selectors.rounds.lookup import chain_head, why_final
from auctions.selectors.rounds.records import unsealed_case, unsealed_record
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, require_administrator
from auctions.services.events.feed import announce, record_flights
from auctions.services.flights.booking import flights_of, limit_to_checked
from auctions.services.flights.catching_up import catch_up
from auctions.services.journal import log
from auctions.services.lock import market_lock
from auctions.services.money.billing import bill_grants
from auctions.services.money.charges import charge_round
from auctions.services.trips.outcomes import grant_trips


def publish_unproven(actor: User | None, round_id: int, *, now: datetime) -> Round:
    """Grant the best allocation that a failed round found, free of charge."""
    require_administrator(actor)
    with market_lock() as market:
        round = Round.objects.get(pk=round_id)
        if reason := why_final(round, now):
            raise ConflictError(reason)
        best = round.batches.get(number=0).allocation
        if best is None:
            raise ConflictError(f"{round} found no allocation before it failed.")
        publish(actor, market, round, settle_free(unsealed_case(round), best, Status.UNPROVEN), now=now)
        return round


def publish(actor: User | None, market: Market, round: Round, result: Result, *, now: datetime) -> None:
    """The caller holds the market's lock, and has seen that the round awaits this result."""
    case = unsealed_case(round)
    warnings, revision = Snapshot.objects.values_list("warnings", "market_revision").get(round=round)
    seconds = (now - (round.closed_at or now)).total_seconds()
    stored = write_result(case, replace(result, warnings=(*warnings, *result.warnings), seconds=seconds))
    summary = summarise(case, result)
    Outcome.objects.create(
        round=round,
        result=stored,
        welfare=float(result.welfare),
        congestion=float(result.congestion),
        revenue=summary.revenue,
        requests=summary.requests,
        landing_use=summary.landing_use,
        stand_use=summary.stand_use,
        seconds=seconds,
    )
    head = None if round.imported else chain_head()
    round.previous_digest = head.digest if head else ""
    round.digest = digest(unsealed_record(round, read_result(stored)))
    before = round.status
    round.status, round.settled_at, round.failure = Round.Status.CLEARED, now, ""
    round.unproven, round.flights = result.status is Status.UNPROVEN, len(result.allocation)
    round.gap = to_cents(result.gap) if result.status is Status.BOUNDED else None
    round.save()
    round.batches.all().delete()
    round.findings.all().delete()
    after = {"status": round.status, "unproven": round.unproven, "digest": round.digest}
    log(actor, "round cleared", round, now=now, before={"status": before}, after=after)
    if round.imported:
        return
    granted = _granted_routes(round, result)
    reservations = Reservation.objects.bulk_create(
        Reservation(aircraft=route.menu.aircraft, round=round, route=route, granted_at=now)
        for route in granted
    )
    vertiports, chart = Vertiport.objects.in_bulk(field_name="code"), load_chart()
    Flight.objects.bulk_create(
        flight
        for reservation, route in zip(reservations, granted, strict=True)
        for flight in flights_of(reservation, route.menu.origin, route.timed_legs, vertiports, chart)
    )
    grant_trips(round)
    announce(Event.Type.ROUND_CLEARED, {"round": round.pk}, now=now)
    record_flights(Event.Type.FLIGHT_GRANTED, Flight.objects.filter(reservation__round=round), now=now)
    charge_round(round, case, result, now)
    limit_to_checked(round, case, result.allocation)
    if revision != market.revision:
        catch_up(market, round, case, revision, now)
    bill_grants(market, Flight.objects.filter(reservation__round=round), now=now)
    revise_open_menus(now=now, aircraft=[reservation.aircraft_id for reservation in reservations])


def _granted_routes(round: Round, result: Result) -> list[Route]:
    routes = Route.objects.filter(menu__round=round, menu__latest=True)
    named = routes.values_list("pk", "menu__aircraft__registration", "number")
    granted = [pk for pk, aircraft, number in named if result.allocation.get(aircraft) == str(number)]
    return list(
        Route.objects.filter(pk__in=granted).select_related("menu__aircraft", "menu__origin").order_by("pk")
    )
