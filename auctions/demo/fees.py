"""The demo's fees. `simulate --tactics` shows what they deter, and what they cost."""

from datetime import datetime, time
from decimal import Decimal
from typing import Any

from auctions.models import Fee, Vertiport
from auctions.selectors.fees.tariff import HOUR
from auctions.services.lock import market_lock
from auctions.services.money.fees import end_fee, post_fee

DAY = {"daily_from": time(6), "daily_until": time(22)}
FEES: list[dict[str, Any]] = [
    {"kind": "landing", "amount": 10},
    {"kind": "landing", "amount": 20, "vertiport": "EMB", "daily_from": time(7), "daily_until": time(10)},
    {"kind": "landing", "amount": 20, "vertiport": "EMB", "daily_from": time(16), "daily_until": time(19)},
    {"kind": "parking", "amount": Decimal("0.50"), "free_minutes": 20, **DAY},
    {"kind": "early-booking", "amount": 8, "free_minutes": 20},
    {"kind": "give-back", "amount": 150, "late_minutes": 10, "late_amount": 50, "rival_amount": 150},
    {"kind": "no-show", "amount": 250, "rival_amount": 150},
]


def post_fees(now: datetime) -> None:
    """Call it whenever the demo's clock starts. Nobody pays parking for the time in which it stood still."""
    with market_lock() as market:
        if (stopped := market.fees_billed_until) is None:
            _post(FEES, now)
        elif stopped < now - HOUR:
            for fee in Fee.objects.posted().filter(kind=Fee.Kind.PARKING):
                end_fee(None, fee.pk, now=max(stopped, fee.posted_at), notice=False)
                terms = {name: getattr(fee, name) for name in ("amount", *Fee.SCOPE, *Fee.OPTION_NAMES)}
                post_fee(None, terms, now=now, notice=False)


def _post(fees: list[dict[str, Any]], now: datetime) -> None:
    vertiports = {None: None} | Vertiport.objects.in_bulk(field_name="code")
    for fee in fees:
        if (code := fee.get("vertiport")) in vertiports:
            post_fee(None, fee | {"vertiport": vertiports[code]}, now=now, notice=False)
