"""Turning a checked result into reservations, charges and notices, once and in one transaction."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from auctions.formats.record import digest
from auctions.formats.record.result import read_result, write_result
from auctions.mechanism.analysis.studies import summarise
from auctions.mechanism.case.money import to_cents
from auctions.mechanism.case.result import Result, Status
from auctions.mechanism.checker import settle_free
from auctions.mechanism.repair import Policy, repair
from auctions.models import (
    Aircraft,
    Disruption,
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
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.rounds.lookup import chain_head, why_final
from auctions.selectors.rounds.records import unsealed_case, unsealed_record
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, require_administrator
from auctions.services.flights.booking import flights_of
from auctions.services.flights.cancelling import cancel_flights, cancel_planned, conclude
from auctions.services.journal import log
from auctions.services.lock import market_lock
from auctions.services.money.charges import charge_round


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
    charge_round(round, case, result, now)
    granted = _granted_routes(round, result)
    outdated = revision != market.revision
    moved = _moved_since_closing(granted) if outdated else {}
    reservations = Reservation.objects.bulk_create(
        Reservation(aircraft=route.menu.aircraft, round=round, route=route, granted_at=now)
        for route in granted
    )
    vertiports = Vertiport.objects.in_bulk(field_name="code")
    Flight.objects.bulk_create(
        flight
        for reservation, route in zip(reservations, granted, strict=True)
        for flight in flights_of(reservation, route.menu.origin, route.timed_legs, vertiports)
    )
    if outdated:
        _catch_up(
            market, round, {r.pk: moved[r.aircraft_id] for r in reservations if r.aircraft_id in moved}, now
        )
    revise_open_menus(now=now, aircraft=[reservation.aircraft_id for reservation in reservations])


def _granted_routes(round: Round, result: Result) -> list[Route]:
    routes = Route.objects.filter(menu__round=round, menu__latest=True)
    named = routes.values_list("pk", "menu__aircraft__registration", "number")
    granted = [pk for pk, aircraft, number in named if result.allocation.get(aircraft) == str(number)]
    return list(
        Route.objects.filter(pk__in=granted).select_related("menu__aircraft", "menu__origin").order_by("pk")
    )


def _moved_since_closing(granted: Sequence[Route]) -> dict[int, str]:
    """By aircraft ID: why it can no longer fly the route that it has just won."""
    where = positions(Aircraft.objects.filter(pk__in=[route.menu.aircraft_id for route in granted]))
    reasons = {}
    for route in granted:
        aircraft, position = route.menu.aircraft, where[route.menu.aircraft_id]
        if aircraft.grounded or aircraft.retired_at:
            reasons[aircraft.pk] = "the aircraft is out of service"
        elif position.vertiport != route.menu.origin or (
            position.lands_at and position.lands_at > route.timed_legs[0].begins_at
        ):
            reasons[aircraft.pk] = "the aircraft will not be where the route starts"
    return reasons


def _catch_up(market: Market, round: Round, unflyable: dict[int, str], now: datetime) -> None:
    """The market changed after the snapshot was frozen. Cancel and refund what no longer fits.

    This policy needs no solver, so it can run under the lock, and no capacity is exceeded even briefly.
    """
    disruption = Disruption(
        happened_at=now,
        cause=f"The market changed while round {round.pk} was clearing",
        policy=Policy.CONGESTION,
    )
    cancel_flights(disruption, unflyable, now=now)
    # Earlier grants fitted before this round's came, so its own give way first.
    for schedule_of in (round, None):
        plan = repair(live_schedule(market, now, only=schedule_of), Policy.CONGESTION)
        cancel_planned(disruption, plan, now=now)
    conclude(market, disruption, now=now)
