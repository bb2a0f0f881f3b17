"""All that writes to the ledger, and what a flight cost."""

__all__ = ["charges", "costs", "invoicing", "limits", "payments", "repricing"]
