"""Posting, ending and waiving fees. A posted fee never changes, so that every bill can be checked."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from auctions.formats.errors import Problem
from auctions.mechanism.case.money import to_unit
from auctions.models import Event, Fee, LedgerEntry, Market, Notice, Operator, Round, User
from auctions.selectors.fees.words import fee_terms, takes_effect
from auctions.services.errors import ConflictError, RefusedError, one_line, require_administrator, validate
from auctions.services.events.feed import announce, record_entries
from auctions.services.journal import log, notify
from auctions.services.lock import market_lock
from auctions.services.money.billing import reversal_of

MAX_POSTED = 2_000


def post_fee(actor: User | None, fields: Mapping[str, Any], *, now: datetime, notice: bool = True) -> Fee:
    """It replaces the one of its kind, vertiport and hours. None stands for a field's default."""
    require_administrator(actor)
    with market_lock() as market:
        newest = _newest_round()
        fee = Fee(**{k: v for k, v in fields.items() if v is not None}, posted_at=now, after_round=newest)
        validate(fee)
        _require_payable(fee, market.currency)
        same = {name: getattr(fee, name) for name in Fee.SCOPE}
        replaced = Fee.objects.posted().filter(**same)
        before = {"terms": fee_terms(old, market.currency)} if (old := replaced.first()) else {}
        replaced.update(ended_at=now, last_round=newest)
        if Fee.objects.posted().count() >= MAX_POSTED:
            raise RefusedError(f"At most {MAX_POSTED:,} fees can be posted at once. End some first.")
        fee.save()
        Market.objects.filter(fees_billed_until=None).update(fees_billed_until=now)
        terms = fee_terms(fee, market.currency)
        log(actor, "fee posted", fee, now=now, before=before, after={"terms": terms})
        announce(
            Event.Type.FEE_POSTED, {"fee": fee.pk, "kind": fee.kind, "replaces": old and old.pk}, now=now
        )
        if notice:
            _tell(fee, "has changed" if old else "is new", now)
        return fee


def end_fee(actor: User | None, fee_id: int, *, now: datetime, notice: bool = True) -> Fee:
    """Flights of the rounds that opened under it still pay it."""
    require_administrator(actor)
    with market_lock() as market:
        fee = Fee.objects.get(pk=fee_id)
        if fee.ended_at:
            raise ConflictError("This fee has been ended or replaced already.")
        fee.ended_at, fee.last_round = now, _newest_round()
        fee.save()
        log(actor, "fee ended", fee, now=now, before={"terms": fee_terms(fee, market.currency)})
        announce(Event.Type.FEE_ENDED, {"fee": fee.pk, "kind": fee.kind}, now=now)
        if notice:
            _tell(fee, "is ended", now)
        return fee


def waive_fee(actor: User | None, entry_id: int, reason: str, *, now: datetime) -> LedgerEntry:
    """Take a billed fee back for good. Returns the row that does."""
    require_administrator(actor)
    reason = one_line("reason", reason)
    with market_lock():
        entry = LedgerEntry.objects.get(pk=entry_id)
        if entry.fee_key is None:
            raise RefusedError("Only a fee can be waived.")
        if hasattr(entry, "reversal"):
            raise ConflictError("This fee has been taken back already.")
        row = reversal_of(entry, f"is waived ({reason})", now)
        row.waiver = True
        row.save()
        record_entries([row], now=now)
        log(actor, "fee waived", f"Entry {entry.pk} of {entry.operator}", now=now, after={"reason": reason})
        return row


def _newest_round() -> int:
    return Round.objects.order_by("-pk").values_list("pk", flat=True).first() or 0


def _require_payable(fee: Fee, currency: str) -> None:
    amounts = {name: getattr(fee, name) for name in ("amount", "late_amount", "rival_amount")}
    if odd := [name for name, amount in amounts.items() if to_unit(amount, currency) != amount]:
        raise RefusedError(Problem(name, f"Give a whole number of {currency}.") for name in odd)


def _tell(fee: Fee, what: str, now: datetime) -> None:
    """Trips bid by themselves, so their operators must hear of it."""
    text = f"{fee} {what}, {takes_effect(fee.kind)}. Fees come on top of your bids."
    notify((Notice(operator=o, kind=Notice.Kind.ACCOUNT, text=text) for o in Operator.objects.all()), now=now)
