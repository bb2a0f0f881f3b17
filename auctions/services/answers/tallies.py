"""Tallying the cleared rounds one after another, the oldest first, on the background queue.

It takes no lock on the market. A round's facts are stored in one short transaction, after its solves, so a
worker may run twice or die at any line.
"""

import logging
from datetime import datetime, timedelta
from typing import Any

from django.db import Error as DatabaseError
from django.db import transaction
from django.db.models import F, Model, Q
from django.utils import timezone

from auctions.mechanism.clearing.deadline import Deadline
from auctions.models import FlightRequest, Gain, Idling, Landing, Operator, Takings, Tally
from auctions.selectors.answers.progress import last_tally, untallied
from auctions.selectors.rounds.lookup import pending_round
from auctions.selectors.rounds.records import unsealed_result
from auctions.services.answers import gains, prices, requests
from auctions.services.answers.stands import idling
from auctions.services.answers.takings import place_entries
from auctions.services.jobs import Clock, claim, lease_kept, queue, unleased

logger = logging.getLogger(__name__)

SOLVE_SECONDS = 20
"""For all the gains of one round."""
TURN_SECONDS = 10
"""After this a worker starts no other round, so that studies and mail get their turn."""
MOST_ATTEMPTS = 3
REQUEUE_AFTER = timedelta(seconds=30)


def supervise(now: datetime) -> None:
    """Queue a turn if there is a round to tally, and nobody is on it."""
    if job := _next():
        idle = Q(queued_at=None) | Q(queued_at__lt=now - REQUEUE_AFTER)
        if Tally.objects.filter(idle, unleased(now), pk=job.pk).update(queued_at=now):
            queue("auctions.tally_rounds")


def take_turn(*, clock: Clock = timezone.now) -> None:
    """A worker's turn. While a round is being cleared, catching up gives way to it."""
    deadline = Deadline(TURN_SECONDS)
    while tally_next(clock=clock) and deadline.left and not pending_round():
        pass


def catch_up(*, clock: Clock = timezone.now) -> None:
    """All of them at once, for a market that has no worker yet."""
    while tally_next(clock=clock):
        pass


def tally_next(*, clock: Clock = timezone.now) -> bool:
    """False if there is none, or another worker is on it."""
    if (job := _next()) is None:
        return False
    row = Tally.objects.filter(pk=job.pk, status=Tally.Status.WAITING)
    if not claim(row, clock()):
        return False
    row.update(attempts=F("attempts") + 1)
    last = last_tally()
    try:
        if job.attempts > MOST_ATTEMPTS:
            raise RuntimeError("It stopped each worker that took it up.")
        with lease_kept(row, clock):
            # Solves that keep killing their worker are left out.
            _tally(job, last, SOLVE_SECONDS if job.attempts < MOST_ATTEMPTS else 0)
    except DatabaseError:
        raise  # not the round's fault: the lease lapses, and it is queued again
    except Exception:
        logger.exception("Round %s could not be tallied, and is left out of the answers", job.pk)
        row.update(status=Tally.Status.FAILED, last_entry=last.last_entry if last else 0)
    return True


def _next() -> Tally | None:
    if round := untallied().order_by("pk").first():
        day = round.starts_at.astimezone(round.zone).date()
        return Tally.objects.get_or_create(round=round, defaults={"day": day})[0]
    return None


def _tally(job: Tally, last: Tally | None, seconds: float) -> None:
    round, operators = job.round, dict(Operator.objects.values_list("code", "pk"))
    crowding, result = requests.crowding_of(round), unsealed_result(round)
    charges = prices.route_charges(crowding.case, result)
    landings = prices.landings(round, crowding.case, result, charges, operators)
    bidders = list(requests.bidders(round, crowding, charges, operators))
    missed = list(requests.never_bid(last.round.starts_at, round)) if last else []
    # An unproven round has no bound, so any gain might be what its own solve had yet to find.
    found, proven = gains.find_gains(crowding, result, bidders, 0 if round.unproven else seconds)
    takings, last_entry = place_entries(round, landings, last.last_entry if last else 0)
    with transaction.atomic():
        status = Tally.Status.DONE if proven else Tally.Status.CUT_SHORT
        if not Tally.objects.filter(pk=job.pk, status=Tally.Status.WAITING).update(
            status=status, last_entry=last_entry
        ):
            return  # another worker was first
        Landing.objects.bulk_create(landings)
        gains.take_back(crowding.case, bidders)
        for bidder in bidders:
            if bidder.request.pk:
                bidder.request.save()
        FlightRequest.objects.bulk_create([*(b.request for b in bidders if not b.request.pk), *missed])
        for gain in found:
            fields = {"kind": gain.kind, "place": gain.place, "relaxed": gain.relaxed, "amount": gain.amount}
            Gain.objects.create(round=round, day=job.day, **fields).helped.add(*gain.helped)
        for (day, place, kind), amount in takings.items():
            _add(Takings, "amount", amount, day=day, vertiport=place, kind=kind)
        for (operator, place), minutes in idling(round, crowding).items():
            _add(Idling, "minutes", minutes, day=job.day, operator_id=operators[operator], vertiport=place)


def _add(table: type[Model], field: str, amount: Any, **key: Any) -> None:
    if not table._default_manager.filter(**key).update(**{field: F(field) + amount}):
        table._default_manager.create(**key, **{field: amount})
