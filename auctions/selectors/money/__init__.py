"""The ledger and statements."""

__all__ = ["ledger", "statement"]
