"""Fees in words, for pages, notices and the log."""

from collections.abc import Iterable, Sequence

from auctions.mechanism.case.money import spelt
from auctions.models import Fee, Vertiport
from auctions.selectors.fees.tariff import Item, total

PURPOSES = {
    Fee.Kind.LANDING: "For each landing, empty flights included.",
    Fee.Kind.PARKING: "For each minute on a stand beyond the free time, with or without a menu.",
    Fee.Kind.EARLY_BOOKING: "For each minute from a round's closing to departure, beyond the free time.",
    Fee.Kind.GIVE_BACK: "For each flight that its operator gives back, or loses by its own doing.",
    Fee.Kind.NO_SHOW: "For each flight that is reported or found not to have left.",
}


def fee_terms(fee: Fee, currency: str) -> str:
    """Such as "0.50 USD a minute, with 20 min free"."""
    amount = spelt(fee.amount, currency)
    if fee.kind == Fee.Kind.LANDING:
        return f"{amount} a landing"
    if fee.kind in (Fee.Kind.PARKING, Fee.Kind.EARLY_BOOKING):
        return f"{amount} a minute" + (f", with {fee.free_minutes:,} min free" if fee.free_minutes else "")
    parts = [f"{amount} a flight"]
    if fee.late_amount:
        parts.append(f"{spelt(fee.late_amount, currency)} more in the last {fee.late_minutes:,} min")
    if fee.rival_amount:
        parts.append(f"{spelt(fee.rival_amount, currency)} more for each rival flight that gives way")
    return ", ".join(parts)


def named(items: Sequence[Item]) -> list[tuple[str, Item]]:
    """Such as "Landing at Quay"."""
    places = dict(Vertiport.objects.filter(code__in=[i.vertiport for i in items]).values_list("code", "name"))

    def name(item: Item) -> str:
        kind = Fee.Kind(item.fee.kind)
        return (
            kind.label
            if kind == Fee.Kind.EARLY_BOOKING
            else f"{kind.label} at {places.get(item.vertiport or '')}"
        )

    return [(name(item), item) for item in items]


def in_short(items: Sequence[Item], currency: str) -> str:
    """Such as "Fees on top: landing 20.00 USD, early booking 8.00 USD.", or nothing."""
    sums = {kind: total(item for item in items if item.fee.kind == kind) for kind in Fee.Kind}
    parts = [f"{kind.label.lower()} {spelt(amount, currency)}" for kind, amount in sums.items() if amount]
    return f"Fees on top: {', '.join(parts)}." if parts else ""


def takes_effect(kind: str) -> str:
    return "from now on" if kind == Fee.Kind.PARKING else "from the next round to open"


def in_order(fees: Iterable[Fee]) -> list[Fee]:
    """By kind, with the general ones first."""
    return sorted(
        fees, key=lambda fee: (Fee.Kind.values.index(fee.kind), str(fee.vertiport or ""), fee.hours)
    )
