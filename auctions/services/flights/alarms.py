"""Raising alarms and resolving them. But for `watch_flights`, the caller holds the market's lock."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime

from auctions.mechanism.case import Resource
from auctions.mechanism.case.labels import clock_label
from auctions.mechanism.feasibility.usage import Use
from auctions.mechanism.repair import Policy, Stranded, at_risk, repair
from auctions.models import Alarm, CapacityRule, Disruption, Event, Flight, Market, User, flight_states
from auctions.models.flight_states import FlightQuerySet
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.by_slot import CAPACITY_FIELDS
from auctions.services.events.feed import record_flights
from auctions.services.flights.cancelling import tell_owner
from auctions.services.journal import alert_administrators, log
from auctions.services.lock import market_lock

__all__ = [
    "alarmed_aircraft",
    "landed_anyway",
    "raise_alarm",
    "report_stranded",
    "resolve",
    "review_alarms",
    "stranded_flight",
    "watch_flights",
]


def review_alarms(
    market: Market,
    disruption: Disruption | None,
    *,
    now: datetime,
    giving_way: Sequence[Collection[str]] = (),
) -> None:
    """Raise an alarm for each flight that is now at risk, and resolve those that this change has settled.

    The clock settles none: an alarm whose time has come waits for its outcome to be recorded.
    """
    raised = report_stranded(_at_risk(market, now, giving_way), now=now)
    next_slot = market.grid_after(now).starts_at
    for alarm in (
        Alarm.objects.unaccounted().exclude(pk__in=[one.pk for one in raised]).select_related("flight")
    ):
        flight, actor = alarm.flight, disruption.actor if disruption else None
        if flight.cancelled_at:
            resolve(actor, alarm, Alarm.Outcome.CANCELLED, now=now)
        elif flight.landed_at:
            landed_anyway(actor, alarm, flight.landed_at, now=now)
        elif alarm.due_at >= next_slot or (flight.arrives_at >= next_slot and _delayed_since(alarm)):
            resolve(actor, alarm, Alarm.Outcome.ROOM_MADE, now=now)


def _delayed_since(alarm: Alarm) -> bool:
    return (said_at := alarm.flight.delay_reported_at) is not None and said_at >= alarm.raised_at


def watch_flights(now: datetime) -> None:
    """Once a slot, for what no disruption shows: a stand that a retirement has freed, or an upgrade."""
    market = get_market()
    grid = market.grid_after(now)
    if (market.alarms_checked_at or grid.time(-2)) >= grid.time(-1):
        return
    Market.objects.update(alarms_checked_at=now)
    if Alarm.objects.unaccounted().exists() or _at_risk(market, now):
        with market_lock() as market:
            review_alarms(market, None, now=now)


def _at_risk(market: Market, now: datetime, giving_way: Sequence[Collection[str]] = ()) -> Sequence[Stranded]:
    if (
        not Flight.objects.landing_from(market.grid_after(now).starts_at)
        .filter(flight_states.firm(now))
        .exists()
    ):
        return ()
    schedule = live_schedule(market, now)
    return at_risk(schedule, repair(schedule, Policy.CONGESTION), giving_way or [alarmed_aircraft()])


def alarmed_aircraft() -> set[str]:
    """They go on giving way, so that an alarm does not hop from one flight to another."""
    return set(Alarm.objects.unaccounted().values_list("flight__aircraft__registration", flat=True))


def stranded_flight(market: Market, leg: Stranded, now: datetime) -> FlightQuerySet:
    grid = market.grid_after(now)
    own = Flight.objects.landing_from(grid.time(leg.slot)).filter(aircraft__registration=leg.aircraft)
    return own.filter(flight_states.landed_before(grid.time(leg.slot + 1)))


def report_stranded(stranded: Iterable[Stranded], *, now: datetime) -> list[Alarm]:
    """The alarm of each, which is raised unless it is open already."""
    market, alarms = get_market(), []
    grid = market.grid_after(now)
    for leg in stranded:
        flight = stranded_flight(market, leg, now).earliest("pk")
        if flight.landed_at:  # early, and it still holds the slot
            continue
        lacks_at = grid.time(leg.use[2] if leg.use else leg.slot)
        rule = _rule_behind(leg.use, lacks_at, lacks_at + grid.length) if leg.use else None
        due_at = min(lacks_at, flight.arrives_at)
        alarms.append(raise_alarm(flight, Alarm.Kind.STRANDED, leg.reason, due_at, now=now, rule=rule))
    return alarms


def _rule_behind(use: Use, start: datetime, end: datetime) -> CapacityRule | None:
    resource, code, _ = use
    field, place = CAPACITY_FIELDS[resource], "sector" if resource is Resource.SECTOR else "vertiport"
    rules = CapacityRule.objects.filter(starts_at__lt=end, ends_at__gt=start, **{f"{place}__code": code})
    return rules.exclude(**{field: None}).order_by(field, "-ends_at").first()


def raise_alarm(
    flight: Flight,
    kind: Alarm.Kind,
    reason: str,
    due_at: datetime,
    *,
    now: datetime,
    rule: CapacityRule | None = None,
) -> Alarm:
    """Tell the administrators and the flight's operator. One that is open is only brought up to date."""
    facts = {"reason": reason, "due_at": due_at, "rule": rule}
    alarm, new = Alarm.objects.update_or_create(
        facts, facts | {"raised_at": now}, flight=flight, kind=kind, resolved_at=None
    )
    if new:
        stranded = kind == Alarm.Kind.STRANDED
        what = "cannot fly as planned, and needs a diversion" if stranded else "has exceeded a capacity"
        text = f"{flight.aircraft} {what}. {reason}"
        if stranded and rule and rule.ends_at:
            until = clock_label(rule.ends_at.astimezone(get_market().zone), "%H:%M on %d %b")
            text += f" Until {until}: {rule.reason.rstrip('.')}."
        alert_administrators(text, now=now)
        tell_owner(flight.aircraft, text, now)
        _record(Event.Type.ALARM_RAISED, alarm, now)
    return alarm


def resolve(actor: User | None, alarm: Alarm, outcome: Alarm.Outcome, *, now: datetime) -> None:
    alarm.outcome, alarm.resolved_at, alarm.resolved_by = outcome, now, actor
    alarm.save()
    log(
        actor,
        "alarm resolved",
        alarm,
        now=now,
        after={"outcome": outcome} | ({"note": alarm.note} if alarm.note else {}),
    )
    if outcome is Alarm.Outcome.ROOM_MADE:
        tell_owner(alarm.flight.aircraft, f"{alarm.flight} has room again, and may fly as planned.", now)
    _record(Event.Type.ALARM_RESOLVED, alarm, now, outcome=outcome)


def landed_anyway(actor: User | None, alarm: Alarm, landed_at: datetime, *, now: datetime) -> None:
    """No report takes a breach out of the administrator's sight. A landing clear of the closure is none."""
    resolve(actor, alarm, Alarm.Outcome.LANDED, now=now)
    rule = alarm.rule
    start, end = (
        (rule.starts_at, rule.ends_at) if rule and rule.vertiport_id and rule.closes else (None, None)
    )
    if not (start and end) or start <= landed_at < end:
        raise_alarm(alarm.flight, Alarm.Kind.OVER_CAPACITY, alarm.reason, landed_at, now=now, rule=rule)


def _record(type: Event.Type, alarm: Alarm, now: datetime, **more: str) -> None:
    flight = Flight.objects.filter(pk=alarm.flight_id)
    record_flights(type, flight, now=now, alarm=alarm.pk, kind=alarm.kind, due_at=alarm.due_at, **more)
