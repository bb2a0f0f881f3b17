"""The one place that rounds money."""

import math
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction

from auctions.mechanism.case.inputs import Case

WITHOUT_CENTS = frozenset(
    [
        "BIF",
        "CLP",
        "DJF",
        "GNF",
        "ISK",
        "JPY",
        "KMF",
        "KRW",
        "PYG",
        "RWF",
        "UGX",
        "VND",
        "VUV",
        "XAF",
        "XOF",
        "XPF",
    ]
)
"""The currencies with no minor unit in ISO 4217. The list is part of the rules: records verify by it."""

Exact = Fraction | Decimal | int


def to_cents(amount: Exact) -> Decimal:
    """Round an exact amount to the cent, halves away from zero."""
    return _rounded(amount, 2)


def to_unit(amount: Exact, currency: str) -> Decimal:
    """Round an exact amount to the cent, or whole in a currency with no cents."""
    return _rounded(amount, 0 if currency in WITHOUT_CENTS else 2)


def charged(amount: Exact, case: Case) -> Decimal:
    """Round an exact amount as this round charges it. Version 1 charged cents in any currency."""
    return to_unit(amount, case.currency) if case.version >= 2 else to_cents(amount)


def charged_at_least(amount: Exact, case: Case) -> Decimal:
    """The least amount that this round could charge which is not below this one."""
    unit = Fraction(1, 100) if charged(Fraction(1, 100), case) else 1
    return charged(math.ceil(Fraction(amount) / unit) * unit, case)


def written(amount: Exact, currency: str) -> Decimal:
    """An amount as pages and sheets give it. Yen show cents only where a bid or an old charge has some."""
    cents = to_cents(amount)
    return to_unit(cents, currency) if cents == int(cents) else cents


def spelt(amount: Exact, currency: str) -> str:
    """Such as "1,200.50 USD" or "−333 JPY"."""
    return f"{written(amount, currency):,}\N{NO-BREAK SPACE}{currency}".replace("-", "−", 1).strip()


def exactly() -> AbstractContextManager[Context]:
    """A context in which sums and products of decimals are never rounded. Do not divide in it."""
    return localcontext(Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN))


def _rounded(amount: Exact, places: int) -> Decimal:
    exact = Fraction(amount)
    units = int(abs(exact) * 10**places + Fraction(1, 2))
    return Decimal(f"{-units if exact < 0 else units}E-{places}")
