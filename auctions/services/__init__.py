"""Writes, by subject. The modules here are what every subject shares."""

__all__ = [
    "accounts",
    "bidding",
    "edit_conflicts",
    "errors",
    "events",
    "fleet",
    "flights",
    "health",
    "idempotency",
    "jobs",
    "journal",
    "lock",
    "mail",
    "market",
    "money",
    "network",
    "rounds",
    "solving",
    "studies",
    "trips",
]
