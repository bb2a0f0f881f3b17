"""The demo's operators report their flights: most on time, some late, and a few never."""

import random
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from auctions.demo.simulation import bots
from auctions.models import Flight, User
from auctions.models.flight_states import FLYING_ORDER
from auctions.services.errors import RefusedError
from auctions.services.market.configuration import update_market
from auctions.services.reports.reporting import report_delay, report_flight

__all__ = ["NEWCOMER", "expect_reports", "mark_history", "report_due"]

NEWCOMER = "FOG"
"""The operator that the demo's login works for. It is always on time."""
HEAD_START = timedelta(seconds=90)
"""For whoever has that login to report a flight first."""
HABITS = {NEWCOMER: (0, 0), "TUL": (0.25, 0.08)}
"""The shares of an operator's flights that are late, and that it never reports."""
USUAL_HABIT = (0.08, 0.02)
NO_SHOW_MINUTES = 20
MINUTE = timedelta(minutes=1)


class Fate(NamedTuple):
    delay_minutes: int
    """Announced as its time comes."""
    drift: timedelta
    """From the start of its slot to its take-off."""


def _fate(flight: Flight) -> Fate | None:
    """The same each time that it is asked. None if the flight is never reported."""
    rng, (late, silent) = random.Random(flight.pk), HABITS.get(flight.aircraft.operator.code, USUAL_HABIT)
    draw = rng.random()
    if draw < silent:
        return None
    return Fate(rng.randint(11, 16) if draw < silent + late else 0, timedelta(seconds=rng.randint(0, 50)))


def expect_reports(now: datetime) -> None:
    update_market(None, {"no_show_minutes": NO_SHOW_MINUTES}, now=now)


def mark_history(until: datetime) -> None:
    """Give the flights that are over their reports, all at once. Old reports move no slots anyway."""
    over = Flight.objects.unreported().filter(arrives_at__lte=until - MINUTE)
    marked, free_at = [], dict[int, datetime]()
    for flight in over.select_related("aircraft__operator", "reservation__round").order_by(*FLYING_ORDER):
        if (fate := _fate(flight)) is None or (terms := flight.reservation.round) is None:
            continue
        length, due = flight.arrives_at - flight.begins_at, flight.begins_at + fate.drift
        late = due + fate.delay_minutes * MINUTE
        # Near the end, its aircraft's next flight is still to be reported, and must find it there.
        departed_at = max(
            late if late + length + 30 * MINUTE < until else due, free_at.get(flight.aircraft_id, due)
        )
        if departed_at + length > until:
            continue
        flight.departed_at, flight.landed_at = departed_at, departed_at + length
        flight.on_time = terms.is_on_time(departed_at - flight.granted_begins_at)
        free_at[flight.aircraft_id] = departed_at + length + MINUTE
        marked.append(flight)
    Flight.objects.bulk_update(marked, ["departed_at", "landed_at", "on_time"], batch_size=200)


def report_due(now: datetime) -> None:
    """What has happened by now, through the real services."""
    staff = {bot.operator_id: bot for bot in bots()}
    under_way = Flight.objects.landing_from(now - 10 * MINUTE).filter(begins_at__lte=now, landed_at=None)
    # Where a stranded flight has gone is for a person to say.
    for flight in under_way.filter(alarms=None).select_related("aircraft__operator").order_by(*FLYING_ORDER):
        if (bot := staff.get(flight.aircraft.operator_id)) and (fate := _fate(flight)):
            with suppress(RefusedError):  # a person, or an earlier report, has changed it meanwhile
                _report(bot, flight, fate, now)


def _report(bot: User, flight: Flight, fate: Fate, now: datetime) -> None:
    known_by = now - HEAD_START if flight.aircraft.operator.code == NEWCOMER else now
    if flight.departed_at:
        if (landed_at := flight.arrives_at + fate.drift) <= known_by:
            report_flight(bot, flight.pk, landed_at=landed_at, now=now)
    elif fate.delay_minutes and flight.delay_minutes is None and now < flight.begins_at + MINUTE:
        report_delay(bot, flight.pk, fate.delay_minutes, now=now)
    elif (departed_at := flight.expected_begins_at + fate.drift) <= known_by:
        report_flight(bot, flight.pk, departed_at=departed_at, now=now)
