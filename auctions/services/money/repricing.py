"""Working a charge out again after flights are lost.

`order` stores the debt with the cancellation. Its solve runs once the lock is released, and a worker takes
over if that is slow or its process dies. Every step may run twice, side by side, or die at any line.
"""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from django.db.models import F
from django.utils import timezone

from auctions.mechanism.analysis.repricing import Price, new_charge, price_of
from auctions.mechanism.case.money import spelt
from auctions.mechanism.clearing.deadline import Deadline
from auctions.models import Disruption, Flight, LedgerEntry, Repricing, Reservation
from auctions.selectors.money.ledger import balance
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.events.feed import record_entries
from auctions.services.jobs import Clock, claim, lease_kept, queue, unleased
from auctions.services.lock import after_lock, market_lock
from auctions.services.solving import solver_options

logger = logging.getLogger(__name__)

AT_ONCE_SECONDS = 5
"""For all the solves of one disruption, while its caller waits."""
WORKER_SECONDS = 300
MOST_ATTEMPTS = 3
REQUEUE_AFTER = timedelta(seconds=30)


def order(disruption: Disruption, *, now: datetime) -> None:
    """Note what each operator keeps of each round that this cost it flights of. The caller holds the lock."""
    lost: dict[tuple[bool, int, int], set[int]] = defaultdict(set)
    cancelled = disruption.flights.cancelled().filter(reservation__round__unproven=False)
    for own_doing, round_id, operator, reservation in cancelled.values_list(
        "own_doing", "reservation__round", "aircraft__operator", "reservation"
    ):
        lost[own_doing, round_id, operator].add(reservation)
    ordered = []
    # What the market took is priced first. The other way round, its refund would cover the rest too.
    for (own_doing, round_id, operator), reservations in sorted(lost.items()):
        later = () if own_doing else lost.get((True, round_id, operator), ())
        repricing = Repricing.objects.create(
            operator_id=operator,
            round_id=round_id,
            disruption=disruption,
            own_doing=own_doing,
            kept=_kept(round_id, operator, but_for=list(later)),
            queued_at=now,
        )
        repricing.lost.set(reservations)
        ordered.append(repricing.pk)
    if ordered:
        after_lock(partial(_reprice_at_once, ordered, now))


def order_again(disruption: Disruption, reservation: Reservation, *, now: datetime) -> None:
    """A cancelled flight has flown after all, so any refund for it goes back. The caller holds the lock."""
    round, operator = reservation.round, reservation.aircraft.operator_id
    if round and not round.unproven:
        repricing = Repricing.objects.create(
            operator_id=operator,
            round=round,
            disruption=disruption,
            own_doing=True,
            kept=_kept(round.pk, operator, but_for=()),
            queued_at=now,
        )
        after_lock(partial(_reprice_at_once, [repricing.pk], now))


def _kept(round_id: int, operator: int, but_for: Sequence[int]) -> dict[str, int]:
    flights = Flight.objects.filter(reservation__round=round_id, aircraft__operator=operator)
    flies: dict[str, list[bool]] = defaultdict(list)
    for name, cancelled_at in flights.exclude(reservation__in=but_for).values_list(
        "reservation__aircraft__registration", "cancelled_at"
    ):
        flies[name].append(cancelled_at is None)
    return {name: legs.index(False) for name, legs in flies.items() if not all(legs)}


def _reprice_at_once(repricing_ids: Sequence[int], now: datetime) -> None:
    deadline = Deadline(AT_ONCE_SECONDS)
    try:
        for repricing in Repricing.objects.unsolved().filter(pk__in=repricing_ids):
            if deadline.left and (price := _price(repricing, deadline.left)).proven:
                _settle(repricing, price, now)
            else:
                queue("auctions.reprice", repricing.pk)
    except Exception:  # the cancellation is stored, so its caller must not hear that it failed
        logger.exception("A charge could not be worked out again at once, and waits for a worker")


def reprice(repricing_id: int, *, clock: Clock = timezone.now) -> None:
    """A worker's turn, which settles the charge with or without a proof."""
    row = Repricing.objects.unsolved().filter(pk=repricing_id)
    if not claim(row, clock()):
        return
    row.update(attempts=F("attempts") + 1)
    repricing = Repricing.objects.get(pk=repricing_id)
    with lease_kept(row, clock):
        # A solve that keeps killing its worker is left out: the round's own allocations bound the price.
        price = _price(repricing, WORKER_SECONDS if repricing.attempts <= MOST_ATTEMPTS else 0)
    _settle(repricing, price, clock())


def supervise_repricings(now: datetime) -> None:
    """Queue again those that nobody is on."""
    idle = Repricing.objects.unsolved().filter(unleased(now), queued_at__lt=now - REQUEUE_AFTER)
    for repricing_id in idle.values_list("pk", flat=True):
        Repricing.objects.filter(pk=repricing_id).update(queued_at=now)
        queue("auctions.reprice", repricing_id)


def _price(repricing: Repricing, seconds: float) -> Price:
    case, result = unsealed_case(repricing.round), unsealed_result(repricing.round)
    return price_of(case, result, repricing.operator.code, repricing.kept, solver_options(seconds))


def _settle(solved: Repricing, price: Price, now: datetime) -> None:
    """Store the price, and enter every difference that no earlier repricing still holds up."""
    with market_lock():
        Repricing.objects.unsolved().filter(pk=solved.pk).update(price=price.amount, proven=price.proven)
        for repricing in Repricing.objects.unsettled().filter(round=solved.round, operator=solved.operator):
            if repricing.proven is None:
                return
            _enter(repricing, Price(repricing.price, repricing.proven), now)


def _enter(repricing: Repricing, price: Price, now: datetime) -> None:
    account = {"operator_id": repricing.operator_id, "round_id": repricing.round_id}
    before = balance(LedgerEntry.objects.auction().filter(**account))
    after = new_charge(before, price, own_doing=repricing.own_doing)
    lost = list(repricing.lost.select_related("aircraft").order_by("pk"))
    repricing.settled_at, repricing.explanation = now, _explanation(repricing, lost, price, before, after)
    repricing.save(update_fields=["settled_at", "explanation"])
    if after != before:
        unnamed = repricing.lost.filter(refund=None).order_by("pk").first()
        entry = LedgerEntry.objects.create(
            **account,
            kind=LedgerEntry.Kind.REFUND if after < before else LedgerEntry.Kind.SURCHARGE,
            amount=after - before,
            reservation=unnamed if after < before else None,
            repricing=repricing,
            entered_at=now,
        )
        record_entries([entry], now=now)


def _explanation(
    repricing: Repricing, lost: Sequence[Reservation], price: Price, before: Decimal, after: Decimal
) -> str:
    money = partial(spelt, currency=repricing.round.currency)
    names = ", ".join(reservation.aircraft.registration for reservation in lost)
    what = f"The flights of {names} were" if len(lost) > 1 else f"The flight of {names} was"
    why = (
        f"lost through {repricing.operator}'s own doing" if repricing.own_doing else "cancelled by the market"
    )
    if price.amount is None:
        kept = "No price was found in time for what is left"
    else:
        kept = f"What is left would have cost {'' if price.proven else 'at most '}{money(price.amount)}"
    change = (
        f"stays at {money(before)}" if after == before else f"goes from {money(before)} to {money(after)}"
    )
    happened = f"{what} {why}" if lost else repricing.disruption.cause
    return f"{happened}. {kept}. The charge for round {repricing.round_id} {change}."
