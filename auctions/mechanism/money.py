"""The one place that rounds money."""

from decimal import Decimal
from fractions import Fraction


def to_cents(amount: Fraction | Decimal | int) -> Decimal:
    """Round an exact amount to the cent, halves away from zero."""
    exact = Fraction(amount)
    cents = int(abs(exact) * 100 + Fraction(1, 2))
    return Decimal(f"{-cents if exact < 0 else cents}E-2")
