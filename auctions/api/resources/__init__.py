"""One module for each part of the API, with its shapes and its views."""

__all__ = [
    "accounts",
    "aircraft",
    "aircraft_types",
    "batches",
    "capacity",
    "closures",
    "explanations",
    "flights",
    "journal",
    "ledger",
    "market",
    "menus",
    "places",
    "results",
    "rounds",
    "sheets",
    "studies",
    "timetables",
    "trips",
]
