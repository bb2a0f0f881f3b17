"""Posted fees, what a route would pay, and what flights and parked aircraft owe."""

__all__ = ["dues", "loopholes", "parking", "quotes", "tariff", "words"]
