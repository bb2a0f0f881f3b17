"""One module for each part of the API, with its shapes and its views."""

__all__ = [
    "accounts",
    "aircraft",
    "aircraft_types",
    "batches",
    "capacity",
    "explanations",
    "journal",
    "ledger",
    "market",
    "menus",
    "places",
    "results",
    "rounds",
    "schedule",
    "sheets",
    "studies",
    "timetables",
    "trips",
]
