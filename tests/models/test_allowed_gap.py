"""A new market allows a gap. An upgrade gives none to a market that exists."""

from decimal import Decimal

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from auctions.selectors.market.terms import get_market

FIELDS = {"Market": {"pk": 1}, "User": {"username": "first", "role": "administrator"}}


@pytest.mark.parametrize(("row", "gap"), [("Market", "0"), ("User", "0"), (None, "0.02")])
def test_only_a_new_market_starts_with_a_gap(transactional_db, row, gap):
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    before = executor.migrate(
        [parent.key for parent in graph.node_map["auctions", "0003_allowed_gap"].parents]
    )
    if row:
        before.apps.get_model("auctions", row).objects.create(**FIELDS[row])
    MigrationExecutor(connection).migrate(graph.leaf_nodes())
    assert get_market().max_gap == Decimal(gap)
