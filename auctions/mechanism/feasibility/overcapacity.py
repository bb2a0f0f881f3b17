"""The warnings of a round that is over capacity before any bid."""

from collections import defaultdict

from auctions.mechanism.case import Resource, RollingLimit, Timeline
from auctions.mechanism.case.labels import RESOURCE_LABELS, limit_label, time_label
from auctions.mechanism.feasibility.usage import Ceilings


def overcapacity_warnings(ceilings: Ceilings) -> tuple[str, ...]:
    """One warning for each resource and rolling limit whose ceiling had to be raised."""
    timeline = ceilings.case.timeline
    places: dict[tuple[Resource, str], list[int]] = defaultdict(list)
    for resource, place, slot in ceilings.exceeded:
        places[resource, place].append(slot)
    limits: dict[RollingLimit, list[int]] = defaultdict(list)
    for window, most in ceilings.windows.items():
        if most > window.limit.maximum:
            limits[window.limit] += {slot for _, _, slot in window.uses}
    warnings = [
        f"The {RESOURCE_LABELS[resource]} {place} exceed its capacity before any bid, "
        f"{_span(timeline, slots)}. No more are granted then."
        for (resource, place), slots in places.items()
    ]
    warnings += [
        f"The {limit_label(limit)} is exceeded before any bid, {_span(timeline, slots)}. "
        "No more are granted then."
        for limit, slots in limits.items()
    ]
    return tuple(sorted(warnings))


def _span(timeline: Timeline, slots: list[int]) -> str:
    first, last = time_label(timeline, min(slots)), time_label(timeline, max(slots))
    count = len(set(slots))
    return f"at {first}" if count == 1 else f"in {count} slots from {first} to {last}"
