"""The lock that changes to the market take, and the count that shows a snapshot to be out of date."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import F

from auctions.models import Market


@contextmanager
def market_lock() -> Iterator[Market]:
    """One transaction that excludes every other write to the market. Never solve inside it."""
    with transaction.atomic():
        yield Market.objects.select_for_update().get_or_create(pk=1)[0]


def mark_changed() -> None:
    """Note that capacities, fleets or flights are no longer as the last snapshot has them."""
    Market.objects.update(revision=F("revision") + 1)
