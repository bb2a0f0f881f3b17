"""The ledger, fees, invoices and payments."""

__all__ = ["books", "fees", "ledger"]
