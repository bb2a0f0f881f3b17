"""A new market allows a gap. An upgrade gives none to a market that exists."""

from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from auctions.selectors.market.terms import get_market

FIELDS = {"Market": {"pk": 1}, "User": {"username": "first", "role": "administrator"}}


@pytest.mark.parametrize(("row", "gap"), [("Market", "0"), ("User", "0"), (None, "0.02")])
def test_only_a_new_market_starts_with_a_gap(db, row, gap):
    if row:
        apps.get_model("auctions", row).objects.create(**FIELDS[row])
    import_module("auctions.migrations.0003_allowed_gap").keep_existing_markets_exact(apps, None)
    assert get_market().max_gap == Decimal(gap)
