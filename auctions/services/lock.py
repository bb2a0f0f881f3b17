"""The lock that changes to the market take, and the count that shows a snapshot to be out of date."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction
from django.db.models import F

from auctions.models import Market

_afterwards: ContextVar[list[Callable[[], None]] | None] = ContextVar("afterwards", default=None)


@contextmanager
def market_lock() -> Iterator[Market]:
    """One transaction that excludes every other write to the market. Never solve inside it."""
    work: list[Callable[[], None]] = []
    outer = _afterwards.set(work)
    try:
        with transaction.atomic():
            yield Market.objects.select_for_update().get_or_create(pk=1)[0]
    finally:
        _afterwards.reset(outer)
    for step in work:
        after_lock(step)


def after_lock(step: Callable[[], None]) -> None:
    """Do this once the lock is free. That is as late as the commit, where a caller has a transaction."""
    if (work := _afterwards.get()) is not None:
        work.append(step)
    elif _in_transaction():
        transaction.on_commit(step)
    else:
        step()


def holds_lock() -> bool:
    return _afterwards.get() is not None


def _in_transaction() -> bool:
    """Unlike `in_atomic_block`, this does not count the transaction that a test case never commits."""
    try:
        with transaction.atomic(durable=True):
            return False
    except RuntimeError:
        return True


def mark_changed() -> None:
    """Note that capacities, fleets or flights are no longer as the last snapshot has them."""
    Market.objects.update(revision=F("revision") + 1, parking_checked_at=None)
