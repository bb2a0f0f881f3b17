"""Reads, by the same subjects as the services. Every read of a bid or a charge takes the viewer."""

__all__ = [
    "accounts",
    "answers",
    "bidding",
    "events",
    "fees",
    "fleet",
    "flights",
    "health",
    "journal",
    "market",
    "money",
    "network",
    "replay",
    "rounds",
    "spelling",
    "studies",
    "trips",
]
