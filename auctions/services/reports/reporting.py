"""Reports of take-offs, landings and delays, and the administrator's corrections.

A report and all that follows from it are stored together. Whatever its operator loses by it is its own doing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from auctions.mechanism.case import Resource
from auctions.mechanism.repair import Plan, Policy
from auctions.models import Alarm, Disruption, Flight, Market, User
from auctions.selectors.flights import neighbours
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import RefusedError, one_line, require_administrator, require_owner
from auctions.services.flights.alarms import raise_alarm, review_alarms
from auctions.services.flights.disruptions import Decision, by_usual_policy, disrupt
from auctions.services.journal import alert_administrators
from auctions.services.lock import market_lock
from auctions.services.money.billing import bill_again
from auctions.services.reports import following
from auctions.services.reports.facts import MINUTE, Facts, named, note_delay, note_times, publish, terms_of
from auctions.services.reports.following import Slots
from auctions.services.reports.losing import reinstate, stay_put

__all__ = ["correct_flight", "load", "report_delay", "report_flight"]


def report_flight(
    actor: User | None,
    flight_id: int,
    *,
    departed_at: datetime | None = None,
    landed_at: datetime | None = None,
    now: datetime,
) -> bool:
    """Report a take-off, a landing or both. False if it was known already.

    An administrator may pass on what it has seen. A cancelled flight that took off is reinstated.
    """
    given = {"departed_at": departed_at, "landed_at": landed_at}
    if not (times := {name: moment for name, moment in given.items() if moment}):
        raise RefusedError("Give the time of the take-off, of the landing, or both.")
    if actor and not actor.is_administrator:
        require_owner(actor, load(flight_id).aircraft)
    return _Report(actor, flight_id, partial(note_times, times=times, correcting=False)).file(now)


def report_delay(actor: User, flight_id: int, minutes: int, *, now: datetime) -> bool:
    """Say how much later than granted a flight will leave or, once it has, land. False if that was known."""
    require_owner(actor, load(flight_id).aircraft)
    return _Report(actor, flight_id, partial(note_delay, minutes=minutes)).file(now)


def correct_flight(
    actor: User | None, flight_id: int, times: Mapping[str, datetime | None], reason: str, *, now: datetime
) -> bool:
    """Change `departed_at` or `landed_at`. None takes that report back. False if nothing differs."""
    require_administrator(actor)
    note = partial(note_times, times=times, correcting=True)
    return _Report(actor, flight_id, note, one_line("reason", reason)).file(now)


def load(flight_id: int) -> Flight:
    related = "aircraft__type", "reservation__round", "origin", "destination"
    return Flight.objects.select_related(*related).get(pk=flight_id)


class _WouldHarm(Exception):
    pass


@dataclass(slots=True)
class _Report:
    actor: User | None
    flight_id: int
    note: Callable[..., Facts]
    """Checks what is said, and sets it on the row."""
    correction: str = ""
    plans: list[Plan] = field(default_factory=list)
    """The repair that the next `_apply` goes with, if it is no mere trial."""

    def file(self, now: datetime) -> bool:
        with market_lock() as market:
            flight = load(self.flight_id)
            if not (facts := self.note(market, flight, now=now)):
                return False
            slots = following.reported_slots(market, flight, now)
            harmless = _must_be_harmless(market, flight, facts, slots, now)
            # While a round clears, nobody knows whether there is room.
            stays = not following.matters(flight, slots, now) or (harmless and pending_round())
            if stays and not flight.cancelled_at:
                self._store(market, flight, facts, now)
                return True
        own = [flight.aircraft.operator_id]
        if not harmless:
            by_usual_policy(partial(self._follow, own), now)
            return True
        try:
            apply = partial(self._apply, now=now, harmless=True)
            disrupt(
                self.actor, apply, now=now, decision=Decision(Policy.CONGESTION), unrefunded=own, vet=_stop
            )
        except _WouldHarm:
            with market_lock() as market:
                flight = load(self.flight_id)
                if not flight.cancelled_at:
                    self._store(market, flight, self.note(market, flight, now=now), now)
                    return True
            return self.file(now)  # it was cancelled just now
        return True

    def _follow(self, own: list[int], decision: Decision, now: datetime) -> None:
        apply = partial(self._apply, now=now, harmless=False)
        disrupt(self.actor, apply, now=now, decision=decision, unrefunded=own, vet=self.plans.append)

    def _store(self, market: Market, flight: Flight, facts: Facts, now: datetime) -> None:
        """Without moving its slots."""
        if facts:
            flight.save()
            publish(self.actor, flight, facts, now, self.correction)
            if flight.alarms.open().exists():
                review_alarms(market, None, now=now)

    def _apply(self, market: Market, disruption: Disruption, now: datetime, harmless: bool) -> None:
        plan, flight = self.plans.pop() if self.plans else None, load(self.flight_id)
        if not (facts := self.note(market, flight, now=now)):
            return
        slots = following.reported_slots(market, flight, now)
        disruption.cause = _cause(market, flight, facts)
        if flight.cancelled_at:
            _fly_anyway(market, disruption, flight, slots, now)
        elif following.matters(flight, slots, now):
            _move(market, disruption, flight, slots, now, harmless)
        else:
            flight.save()
        flight.refresh_from_db()
        publish(self.actor, flight, facts, now, self.correction)
        if not harmless:
            _raise_breaches(market, flight, facts, now)
        if plan:
            _answer_for(disruption, flight, plan, now)
        bill_again(market, flight.reservation.flights.all(), now=now)
        revise_open_menus(now=now, aircraft=[flight.aircraft_id])


def _stop(plan: Plan) -> None:
    raise _WouldHarm


def _must_be_harmless(market: Market, flight: Flight, facts: Facts, slots: Slots, now: datetime) -> bool:
    """Whether the slots follow this report only if that costs nobody a flight."""
    terms = terms_of(market, flight)
    if flight.cancelled_at or (flight.reported and following.closed_to(market, flight, slots, now)):
        return False
    if flight.landed_at:
        return terms.is_on_time(flight.landed_at - flight.arrives_at)
    if "delay_minutes" not in facts:
        return terms.is_on_time((flight.departed_at or slots.begins_at) - flight.begins_at)
    later_by = slots.arrives_at - flight.arrives_at
    slight = later_by <= terms.late_minutes * MINUTE
    if not flight.reported:
        return slight and (flight.delay_minutes or 0) <= terms.max_delay_minutes
    # Estimates cost nothing to make. One after another, they could clear a vertiport of rivals' landings.
    return slight or facts["delay_minutes"] is not None or later_by > terms.max_delay_minutes * MINUTE


def _move(
    market: Market, disruption: Disruption, flight: Flight, slots: Slots, now: datetime, harmless: bool
) -> None:
    later = list(neighbours.after(flight))
    if not flight.reported and flight.delay_minutes and slots.begins_at > now:
        found, terms = (
            following.postpone(market, [flight, *later], slots.begins_at, now),
            terms_of(market, flight),
        )
        if harmless and not (found and terms.is_on_time(found.begins_at - slots.begins_at)):
            raise _WouldHarm
        if found is None:
            flight.save()
            _give_up(market, disruption, flight, now)
            return
        slots = found
    following.hold(flight, slots)
    flight.save()
    following.make_way(market, disruption, flight, later, now)


def _give_up(market: Market, disruption: Disruption, flight: Flight, now: datetime) -> None:
    most = terms_of(market, flight).max_delay_minutes
    if (flight.delay_minutes or 0) > most:
        reason = f"It is delayed by {flight.delay_minutes} min, and may keep slots for {most}."
    else:
        reason = f"It is delayed, and there is no room for it within {most} min of its granted time."
    stay_put(market, disruption, flight, reason, now)
    if flight.reservation.priority:
        alert_administrators(f"The priority flight of {flight} is cancelled. {reason}", now=now)


def _fly_anyway(market: Market, disruption: Disruption, flight: Flight, slots: Slots, now: datetime) -> None:
    if not flight.no_show_at:
        alert_administrators(f"{disruption.cause}. {flight.cancel_reason}", now=now)
    following.hold(flight, slots)
    last = reinstate(market, disruption, flight, now)
    following.make_way(market, disruption, last, list(neighbours.after(last)), now)


def _raise_breaches(market: Market, flight: Flight, facts: Facts, now: datetime) -> None:
    """The repair looks ahead. This looks at the slots that the report has already used."""
    for name, resource in (("departed_at", Resource.DEPARTURE), ("landed_at", Resource.ARRIVAL)):
        moment = getattr(flight, name)
        if name in facts and moment and (reason := following.breach(market, flight, resource, now)):
            raise_alarm(flight, Alarm.Kind.OVER_CAPACITY, reason, moment, now=now)


def _answer_for(disruption: Disruption, flight: Flight, plan: Plan, now: datetime) -> None:
    """Tie the flight to the harm that it does, and tell the administrators if rivals bear it."""
    disruption.save()
    Flight.objects.filter(pk=flight.pk).update(disruption=disruption)
    lost = Flight.objects.waiting(now).filter(reservation__in=list(map(int, plan.cancelled)))
    if count := lost.exclude(aircraft__operator=flight.aircraft.operator_id).count():
        rivals = "1 flight of another operator" if count == 1 else f"{count} flights of other operators"
        alert_administrators(f"{disruption.cause}. That cancels {rivals}.", now=now)


def _cause(market: Market, flight: Flight, facts: Facts) -> str:
    if flight.cancelled_at:
        what = "has flown after all" if flight.no_show_at else "took off although it was cancelled"
    elif "delay_minutes" in facts:
        what = f"is delayed by {flight.delay_minutes} min"
    elif flight.landed_at:
        what = f"landed at {flight.landed_at.astimezone(market.zone):%H:%M}"
    elif flight.departed_at:
        what = f"took off at {flight.departed_at.astimezone(market.zone):%H:%M}"
    else:
        what = "is no longer reported to have left"
    return f"T{named(market, flight)[1:]} {what}"
