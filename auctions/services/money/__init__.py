"""All that writes to the ledger."""

__all__ = ["charges", "refunds"]
