"""Free capacity as parts/capacity.html shows it."""

from collections.abc import Callable, Iterable
from typing import Any

from auctions.mechanism.case import Resource
from auctions.selectors.bidding.free_capacity import FreeCapacity
from frontend.templatetags.market import clock

KINDS = {
    Resource.DEPARTURE: "take-offs",
    Resource.ARRIVAL: "landings",
    Resource.STAND: "stands",
    Resource.SECTOR: "sector",
}


def row_label(resource: Resource, name: str) -> str:
    return f"{name} {KINDS[resource]}"


def capacity_table(
    capacity: FreeCapacity,
    rows: Iterable[tuple[Resource, str]],
    label: Callable[[Resource, str], str] = row_label,
) -> dict[str, Any]:
    """A row for each resource and place, and a column for each slot."""
    names, order = {resource: capacity.places(resource) for resource in KINDS}, list(KINDS)
    ordered = sorted(rows, key=lambda row: (names[row[0]][row[1]], order.index(row[0])))
    return {
        "times": [clock(capacity.round.grid.time(slot)) for slot in range(capacity.round.slots)],
        "rows": [
            (label(resource, names[resource][code]), capacity.by_slot(resource, code))
            for resource, code in ordered
        ],
    }
