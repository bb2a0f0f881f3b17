"""The life of a round, up to its clearing: opening, closing, failing, retrying and cancelling."""

import secrets
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.formats.case_file import read_case, write_case
from auctions.formats.errors import Problem
from auctions.formats.numerals import plain
from auctions.mechanism.case import Case, Pricing
from auctions.models import Batch, Event, Market, Notice, Operator, Round, Route, Snapshot, User, Vertiport
from auctions.models.market import MAX_GAP
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.selectors.flights.schedule import committed_case
from auctions.selectors.market.terms import congestion_tables, weights
from auctions.selectors.rounds import lookup as selectors
from auctions.services.errors import ConflictError, RefusedError, require_administrator
from auctions.services.events.feed import announce
from auctions.services.jobs import queue
from auctions.services.journal import alert_administrators, log, notify
from auctions.services.lock import market_lock
from auctions.services.trips.bidding import bid_for_trips
from auctions.services.trips.outcomes import note_unsettled
from auctions.services.trips.scheduling import extend_timetables, miss_trips

LONGEST_BIDDING = timedelta(hours=12)
IMPORT_TIME_LIMIT = timedelta(hours=1)


def open_round(actor: User | None, *, now: datetime, closes_at: datetime | None = None) -> Round:
    """Open a round on today's terms. By default it closes on the market's cadence."""
    require_administrator(actor)
    with market_lock() as market:
        if current := selectors.open_round():
            raise ConflictError(f"{current} is still open.")
        if not Vertiport.objects.exists():
            raise ConflictError("Add a vertiport first.")
        if closes_at and not now < closes_at <= now + LONGEST_BIDDING:
            raise RefusedError([Problem("closes_at", "A round closes within the next 12 hours.")])
        if market.slots_from_utc and not selectors.slots_in_use(now):
            market.slots_from_utc = False
            market.save(update_fields=["slots_from_utc"])
        closes_at = closes_at or _next_closing(market, now)
        deadline = closes_at + market.clearing_time
        grid = market.grid_after(deadline + timedelta(minutes=market.notice_minutes))
        round = Round.objects.create(
            opened_at=now,
            closes_at=closes_at,
            deadline=deadline,
            starts_at=grid.starts_at,
            slot_minutes=market.slot_minutes,
            slots=market.horizon_slots,
            time_zone=market.time_zone,
            currency=market.currency,
            pricing=market.pricing,
            congestion_weight=plain(market.congestion_weight),
            max_gap=market.max_gap,
            weights={code: plain(weight) for code, weight in weights(market).items()},
            congestion=congestion_tables(),
            seed=secrets.randbits(48),
            **market.tolerances,
        )
        log(actor, "round opened", round, now=now, after={"status": round.status, "closes_at": closes_at})
        times = {"closes_at": closes_at, "starts_at": round.starts_at}
        announce(Event.Type.ROUND_OPENED, {"round": round.pk, **times}, now=now)
        miss_trips(market, now=now)
        return round


def _next_closing(market: Market, now: datetime) -> datetime:
    """The next beat of the cadence that leaves at least half a beat for bidding."""
    return market.grid_after(now + market.cadence / 2, market.cadence_slots).starts_at


def close_round(actor: User | None, round_id: int, *, now: datetime) -> Round:
    """Freeze the round's input and hand it to the workers."""
    require_administrator(actor)
    with market_lock() as market:
        round = Round.objects.get(pk=round_id)
        if round.status != Round.Status.OPEN:
            raise ConflictError(f"{round} is {round.status}, not open.")
        if earlier := selectors.pending_round():
            raise ConflictError(f"{earlier} is still clearing, and rounds clear in order.")
        extend_timetables(market, round.last_slot_at, now=now)
        bid_for_trips(market, round, now=now)
        _freeze(round, _with_menus(round), market)
        round.closed_at = now
        _start(
            actor,
            "round closed",
            round,
            Round.Status.CLOSED,
            min(now + market.clearing_time, round.starts_at),
            now,
        )
        announce(Event.Type.ROUND_CLOSED, {"round": round.pk}, now=now)
        return round


def _with_menus(round: Round) -> Case:
    case = committed_case(round)
    routes: dict[int, list[TimedRoute]] = {}
    for menu, bid, legs in Route.objects.filter(menu__round=round, menu__latest=True).values_list(
        "menu", "bid", "legs"
    ):
        routes.setdefault(menu, []).append(TimedRoute(bid, tuple(map(TimedLeg.from_json, legs))))
    aircraft, grid = dict(case.aircraft), round.grid
    counted = round.menus.filter(latest=True, withdrawn=False).order_by("id")
    for place, (menu, name, stay_value) in enumerate(
        counted.values_list("pk", "aircraft__registration", "stay_value")
    ):
        own = grid.routes(routes.get(menu, ()))
        aircraft[name] = replace(aircraft[name], stay_value=stay_value, routes=own, appears=Decimal(place))
    return replace(case, aircraft=aircraft, seed=round.seed)


def _freeze(round: Round, case: Case, market: Market, warnings: tuple[str, ...] = ()) -> None:
    Snapshot.objects.create(
        round=round,
        case=write_case(case),
        warnings=list(warnings),
        market_revision=market.revision,
        solves=1 + len(case.operators),
    )


def _start(
    actor: User | None, action: str, round: Round, status: str, deadline: datetime, now: datetime
) -> None:
    before = round.status
    round.status, round.deadline, round.queued_at, round.settled_at, round.failure = (
        status,
        deadline,
        now,
        None,
        "",
    )
    round.save()
    log(
        actor,
        action,
        round,
        now=now,
        before={"status": before},
        after={"status": status, "deadline": deadline},
    )
    Batch.objects.get_or_create(round=round, number=0)
    queue_clearing(round)


def queue_clearing(round: Round) -> None:
    """An imported round may take an hour, so it stays out of the live rounds' queue."""
    queue("auctions.clear_imported_round" if round.imported else "auctions.clear_round", round.pk)


def import_round(
    actor: User | None,
    data: bytes,
    title: str,
    *,
    now: datetime,
    pricing: Pricing | None = None,
    max_gap: Decimal | None = None,
    time_limit: timedelta = IMPORT_TIME_LIMIT,
) -> Round:
    """Store a case file as a closed round, apart from the live market. By default it has the market's gap."""
    require_administrator(actor)
    if max_gap is not None and not (
        0 <= max_gap <= MAX_GAP and max_gap == max_gap.quantize(Decimal("0.0001"))
    ):
        raise RefusedError([Problem("max_gap", f"Give a share from 0 to {MAX_GAP}, to at most 4 decimals.")])
    if not timedelta(0) < time_limit <= IMPORT_TIME_LIMIT:
        raise RefusedError([Problem("time_limit", "An imported round may take up to an hour.")])
    case, warnings = read_case(data)
    case = replace(case, pricing=pricing or case.pricing)
    clock = case.timeline.clock
    with market_lock() as market:
        round = Round.objects.create(
            status=Round.Status.CLOSED,
            imported=True,
            title="".join(filter(str.isprintable, title))[:120],
            opened_at=now,
            closes_at=now,
            closed_at=now,
            deadline=now,
            starts_at=clock.starts_at if clock else now,
            slot_minutes=clock.slot_minutes if clock else 1,
            slots=case.timeline.slots,
            time_zone=market.time_zone,
            currency=case.currency[:16],
            pricing=case.pricing,
            congestion_weight=str(case.congestion_weight),
            max_gap=market.max_gap if max_gap is None else max_gap,
            weights={operator.id: str(operator.weight) for operator in case.operators.values()},
            seed=0,  # the snapshot holds the case's own
        )
        _freeze(round, case, market, warnings)
        _start(actor, "round imported", round, Round.Status.CLOSED, now + time_limit, now)
        return round


def retry_round(actor: User | None, round_id: int, *, now: datetime) -> Round:
    """Clear a failed round's snapshot again, with all the time that is left. What was found is kept."""
    require_administrator(actor)
    with market_lock():
        round = Round.objects.get(pk=round_id)
        if reason := selectors.why_final(round, now):
            raise ConflictError(reason)
        deadline = now + IMPORT_TIME_LIMIT if round.imported else round.starts_at
        if not round.imported and (following := selectors.open_round()):
            deadline = min(deadline, following.closes_at)
        if round.max_gap:
            round.batches.all().delete()  # they only share out the time; the findings stay
        else:
            round.batches.filter(finished=False).update(leased_until=None, solves_done=0)
        _start(actor, "round retried", round, Round.Status.CLEARING, deadline, now)
        return round


def fail_round(attempt: Round, reason: str, *, now: datetime) -> None:
    """Give up on a round, unless it has been settled or retried since it was read. Its bids are kept."""
    with market_lock():
        round = Round.objects.filter(
            pk=attempt.pk, deadline=attempt.deadline, status__in=Round.PENDING
        ).first()
        if round is None:
            return
        round.failure = reason
        _end(None, round, Round.Status.FAILED, now)
        alert_administrators(f"{round} failed. {reason}", now=now, round=round)


def cancel_round(actor: User | None, round_id: int, *, now: datetime) -> Round:
    require_administrator(actor)
    with market_lock():
        round = Round.objects.get(pk=round_id)
        if round.status not in (Round.Status.OPEN, Round.Status.FAILED):
            raise ConflictError(f"{round} is {round.status}. Only an open or failed round can be cancelled.")
        _end(actor, round, Round.Status.CANCELLED, now)
        return round


def _end(actor: User | None, round: Round, status: str, now: datetime) -> None:
    log(actor, f"round {status}", round, now=now, before={"status": round.status}, after={"status": status})
    round.status, round.settled_at = status, now
    round.save()
    if not round.imported:
        announce(Event.Type(f"round.{status}"), {"round": round.pk}, now=now)
    outcome = "failed" if status == Round.Status.FAILED else "was cancelled"
    text = f"{round} {outcome}. Nothing was granted or charged."
    note_unsettled(round, f"{round}, in which it bid, {outcome}.")
    bidders = Operator.objects.filter(fleet__menus__round=round).distinct()
    notify((Notice(operator=o, kind=Notice.Kind.RESULT, text=text, round=round) for o in bidders), now=now)
