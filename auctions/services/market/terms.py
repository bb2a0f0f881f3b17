"""Congestion tables and weights for many places or operators at once. They count from the next round."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from auctions.formats.congestion import Curve
from auctions.mechanism.case import Resource
from auctions.models import Operator, Place, User
from auctions.selectors.network.by_slot import CAPACITY_FIELDS
from auctions.selectors.network.places import TABLE_FIELDS
from auctions.services.edit_conflicts import SEEN
from auctions.services.errors import require_administrator
from auctions.services.journal import save
from auctions.services.lock import market_lock
from auctions.services.market.configuration import update_market
from auctions.services.network.editing import save_places


def set_congestion(
    actor: User | None,
    resource: Resource,
    places: Sequence[Place],
    curve: Curve,
    *,
    now: datetime,
    seen: Mapping[str, str] | None = None,
) -> list[Place]:
    """Give each place the curve, fitted to its usual capacity. `seen` has its table's fingerprint by code."""
    field, edits = TABLE_FIELDS[resource], []
    for place in places:
        fields: dict[str, Any] = {field: curve.table(getattr(place, CAPACITY_FIELDS[resource]))}
        if seen and place.code in seen:
            fields[SEEN] = {field: seen[place.code]}
        edits.append((type(place), place.code, fields))
    return save_places(actor, edits, now=now)


def set_weights(
    actor: User | None,
    market_fields: Mapping[str, Any],
    operator_fields: Mapping[str, Mapping[str, Any]],
    *,
    now: datetime,
) -> None:
    """Change the market's `weighting` and the `weight` of operators, given by code, all or none."""
    require_administrator(actor)
    with market_lock():
        update_market(actor, market_fields, now=now)
        for operator in Operator.objects.filter(code__in=operator_fields):
            save(actor, operator, operator_fields[operator.code], now=now)
