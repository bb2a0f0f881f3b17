"""One module for each part of the API, with its shapes and its views."""

__all__ = [
    "accounts",
    "answers",
    "bidding",
    "events",
    "fleet",
    "flights",
    "journal",
    "market",
    "money",
    "network",
    "rounds",
    "sheets",
]
