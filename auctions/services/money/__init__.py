"""All that writes to the ledger, and what a flight cost."""

__all__ = ["billing", "charges", "costs", "fees", "invoicing", "limits", "payments", "repricing"]
