"""The course of the drill: a broker outage, then faults at random, then the audit."""

import os
import random
import time
from collections import Counter
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Count
from django.utils import timezone

from auctions.models import Change, Flight, LedgerEntry, Repricing, Round, Study, Trip, User
from auctions.selectors import health
from auctions.selectors.rounds.lookup import open_round, pending_round
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.money import billing
from auctions.services.studies import running
from tests.deployment.stack import SERVERS, wait_for
from tests.drill import audit, market
from tests.drill.clients import DISTURBANCES
from tests.drill.faults import Faults
from tests.drill.harness import conclude, say
from tests.drill.traffic import Traffic

# What a process may log when the database, the broker or one of its own children has gone.
EXPECTED_ERRORS = ("OperationalError", "InterfaceError", "ConnectionError", "WorkerLostError")


def run(stack, *, kills, seed, short, minutes):
    began = time.monotonic()
    traffic = Traffic(stack, seed)
    market.post_fees()
    market.set_terms(paused=False)
    stack.start(*SERVERS, "clearing-2", "scheduler-2")
    stack.wait_until_ready()
    wait_for("the schedulers", lambda: stack.is_healthy("scheduler") and stack.is_healthy("scheduler-2"))
    faults = Faults(stack, random.Random(seed))
    disturbances, bookings = traffic.disturber.disturbances, traffic.dispatcher.bookings
    with traffic.flowing():
        outage = list(_broker_outage(stack, traffic))
        traffic.closing.set()
        for fault, *arguments in _cards(faults, kills, short, until=began + 60 * minutes):
            done = fault(*arguments)
            say(f"{time.monotonic() - began:5.0f} s  {done}")
            _recover(faults, traffic)
        connection.close()
        healed = open_round() or Round.objects.first()
        later = Round.objects.filter(pk__gt=healed.pk, status=Round.Status.CLEARED, flights__gt=0)
        wait_for("a round to clear after the last fault", lambda: faults.restore() or later.exists())
    _settle(traffic)
    secrets = [*stack.secrets.values(), *(client.token for client in traffic.clients)]
    _report(traffic, faults, time.monotonic() - began)
    conclude(
        {
            "With the broker frozen or down, bids are taken and rounds close; then clearing resumes": outage,
            "With the database frozen, a request gets 503 within 20 seconds": [
                f"One got {status} after {seconds:.0f} s"
                for status, seconds in faults.silences
                if status != 503
            ],
            **audit.audit(traffic.filings, disturbances, bookings),
            "No log holds a bid, token or password": list(
                audit.leaks(stack.logs(), traffic.filings + bookings, secrets)
            ),
            "Every error in the logs is a lost connection or process": list(_surprises(stack)),
            "The drill met what it set out to": list(_gaps(faults, traffic)),
        }
    )


def _cards(faults, kills, short, until):
    """One whole deck, and then more until there are enough kills or the time is up."""
    yield from faults.deck(short=short)
    while faults.kills.total() < kills:
        for card in faults.deck(short=short):
            if time.monotonic() > until:
                return
            yield card


def _broker_outage(stack, traffic):
    round = wait_for("a round with bids", lambda: (r := open_round()) and traffic.acknowledged(r.pk) and r)
    with stack.frozen("redis"):
        yield from _closing_unhindered(round)
        stack.kill("redis")
    if (statuses := (stack.status("/healthz"), stack.status("/readyz"))) != (200, 503):
        yield f"/healthz and /readyz answered {statuses}"
    stuck = wait_for("a round to wait for the broker", pending_round)
    wait_for("bids in the next round", lambda: traffic.acknowledged(stuck.pk + 1) >= 5)
    if pending_round() != stuck:
        yield f"{stuck} did not wait for the broker"
    stack.start("redis")
    back = time.monotonic()
    wait_for("clearing to resume", lambda: pending_round() != stuck)
    say(f"Clearing resumed {time.monotonic() - back:.1f} s after the broker came back empty.")
    stuck.refresh_from_db()
    if stuck.status != Round.Status.CLEARED:
        yield f"{stuck} is {stuck.status}"
    if errors := [s for client in traffic.clients for s in client.statuses if s is None or s >= 500]:
        yield f"{len(errors)} requests failed"


def _closing_unhindered(round):
    """A scheduler must close the round on time, though it has jobs to send again and again."""
    long_ago, due = timezone.now() - running.REQUEUE_AFTER, timezone.now() + timedelta(seconds=6)
    asked = {"asked_by": User.objects.first(), "asked_at": long_ago, "queued_at": long_ago}
    Study.objects.bulk_create(
        Study(round=round, kind="pricing", fingerprint=str(n), **asked) for n in range(8)
    )
    Round.objects.filter(pk=round.pk).update(closes_at=due)
    closed = wait_for("the round to close", lambda: Round.objects.get(pk=round.pk).closed_at)
    if not Study.objects.exclude(queued_at=long_ago).exists():
        yield "No scheduler tried to send the waiting jobs"
    Study.objects.all().delete()
    late = (closed - due).total_seconds()
    say(f"With the broker frozen and 8 jobs waiting, a round closed {late:.1f} s after it was due.")
    if late > 4:
        yield f"{round} closed {late:.0f} s late"


def _recover(faults, traffic):
    """Wait only until bids flow again, so that the next fault may find workers still starting."""
    time.sleep(faults.chance.uniform(0.2, 1.5))
    target = traffic.acknowledged() + 8
    wait_for("bids to be taken again", lambda: faults.restore() or traffic.acknowledged() >= target)


def _settle(traffic):
    market.set_terms(paused=True)

    def settled():
        if round := open_round():
            traffic.administrator.call("POST", f"rounds/{round.pk}/close/")
        return not open_round() and not pending_round()

    wait_for("the last round", settled)
    wait_for("the last refund", lambda: not Repricing.objects.unsettled().exists())
    billing.bill_due(timezone.now() + timedelta(hours=1))  # or the audit would see hardly any parking


def _surprises(stack):
    for entry in stack.log_entries():
        if "error" in entry and not entry["error"].endswith(EXPECTED_ERRORS):
            yield f"{entry['service']}: {entry['error']}: {entry['message']}"


def _shared_out():
    """For each cleared round, whether it was large enough to be cleared in batches."""
    cases = map(unsealed_case, Round.objects.filter(status=Round.Status.CLEARED))
    return [
        sum(len(a.routes) for a in case.aircraft.values()) >= settings.VERTIPORT_LARGE_ROUND for case in cases
    ]


def _gaps(faults, traffic):
    """A drill in which nothing happened would pass every other check."""
    shared = _shared_out()
    wanted = {
        "kill in the middle of publishing": faults.caught["publishing"],
        "kill in the middle of filing": faults.caught["filing"],
        "kill in the middle of a disruption": faults.caught["disrupting"],
        **{kind: traffic.disturber.acknowledged()[kind] for kind in DISTURBANCES},
        "granted trip": Flight.objects.exclude(trip=None).exists(),
        "round cleared in batches": any(shared),
        "charge": LedgerEntry.objects.auction().filter(amount__gt=0).exists(),
        "fee taken back": LedgerEntry.objects.fees().filter(amount__lt=0).exists(),
        "second delivery": traffic.extra_deliveries,
        "majority of rounds cleared": 2 * len(shared) > Round.objects.count(),
    }
    yield from (f"There was no {name}" for name, found in wanted.items() if not found)


def _report(traffic, faults, seconds):
    def listed(counts):
        return ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))

    filings, shared = traffic.filings, _shared_out()
    rounds = Count("offers__route__menu", distinct=True)
    figures = {
        "kills": f"{faults.kills.total()} ({listed(faults.kills)})",
        "of them in mid-transaction": f"{faults.caught.total()} ({listed(faults.caught)})",
        **faults.others,
        "longest wait for a 503": f"{max(seconds for _, seconds in faults.silences):.1f} s",
        "disruptions acknowledged": listed(traffic.disturber.acknowledged()),
        "flights cancelled": Flight.objects.exclude(cancelled_at=None).count(),
        "charges adjusted": LedgerEntry.objects.auction().exclude(kind=LedgerEntry.Kind.CHARGE).count(),
        "fees billed": listed(Counter(LedgerEntry.objects.fees().values_list("kind", flat=True))),
        "extra deliveries": traffic.extra_deliveries,
        "menus acknowledged": sum(filing.acknowledged for filing in filings),
        "of them sent more than once": sum(filing.acknowledged and filing.tries > 1 for filing in filings),
        "menus refused": sum(filing.refused for filing in filings),
        "trips": listed(Counter(Trip.objects.values_list("status", flat=True))),
        "of them bid in several rounds": Trip.objects.annotate(rounds=rounds).filter(rounds__gt=1).count(),
        "rounds cleared": f"{len(shared)} ({sum(shared)} in batches)",
        "failures of a round": health.failures(),
        "rounds left failed": Round.objects.filter(status=Round.Status.FAILED).count(),
        "retries": Change.objects.filter(action="round retried").count(),
        "seconds": f"{seconds:.0f} (load average {os.getloadavg()[1]:.1f})",
    }
    say("\n" + "".join(f"{name:<34}{value}\n" for name, value in figures.items()))
