"""Checking a round's record, with no database. Only `proof` needs a solver."""

__all__ = ["checks", "proof"]
