"""Balances, invoices and payments."""
