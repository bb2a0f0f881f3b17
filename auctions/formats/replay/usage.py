"""How much of each stand, pad, sector and rolling limit a replay shows in use, slot by slot."""

from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import TypedDict

from auctions.mechanism.case import Allocation, Case, Resource, RollingLimit
from auctions.mechanism.feasibility.usage import COUNTED, Use, count_usage

LIMIT = "limit"


class Series(TypedDict):
    """One entry a slot. A capacity of None is unlimited."""

    used: list[int]
    capacity: list[int | None]


Usage = dict[str, dict[str, Series]]
"""By resource, then by place. A rolling limit's place is its number in the case, from 1."""


def usage_series(case: Case, allocation: Allocation) -> Usage:
    used = count_usage(case, allocation)
    slots = range(case.timeline.slots)
    usage: Usage = {
        resource.value: {
            place: {
                "used": [used.get((resource, place, slot), 0) for slot in slots],
                "capacity": list(case.profile(resource, place).capacity),
            }
            for place in (case.sectors if resource is Resource.SECTOR else case.vertiports)
        }
        for resource in Resource
    }
    usage[LIMIT] = {
        str(number): {"used": _in_window(limit, used, slots), "capacity": [limit.maximum for _ in slots]}
        for number, limit in enumerate(case.limits, 1)
    }
    return usage


def differences(before: Usage, after: Usage) -> Iterator[tuple[str, str, int, int]]:
    """The resource, place, slot and new count of everything that differs."""
    for resource, places in after.items():
        for place, series in places.items():
            pairs = zip(before[resource][place]["used"], series["used"], strict=True)
            yield from ((resource, place, slot, new) for slot, (old, new) in enumerate(pairs) if new != old)


def _in_window(limit: RollingLimit, used: Mapping[Use, int], slots: range) -> list[int]:
    """The movements in the window that ends with each slot."""
    counted = [(resource, place) for resource in COUNTED[limit.movements] for place in set(limit.vertiports)]
    own = [sum(used.get((resource, place, slot), 0) for resource, place in counted) for slot in slots]
    totals = [0, *accumulate([*limit.earlier, *own])]
    ends = range(len(limit.earlier) + 1, len(totals))
    return [totals[end] - totals[max(0, end - limit.window)] for end in ends]
