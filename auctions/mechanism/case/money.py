"""The one place that rounds money."""

from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction


def to_cents(amount: Fraction | Decimal | int) -> Decimal:
    """Round an exact amount to the cent, halves away from zero."""
    exact = Fraction(amount)
    cents = int(abs(exact) * 100 + Fraction(1, 2))
    return Decimal(f"{-cents if exact < 0 else cents}E-2")


def exactly() -> AbstractContextManager[Context]:
    """A context in which sums and products of decimals are never rounded. Do not divide in it."""
    return localcontext(Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN))
