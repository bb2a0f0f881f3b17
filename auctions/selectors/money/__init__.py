"""The ledger and statements."""

__all__ = ["accounts", "credit", "invoices", "ledger", "statement"]
