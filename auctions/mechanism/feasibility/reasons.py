"""Why a flight does not fit, in words that name no bid and no other aircraft."""

from collections.abc import Sequence

from auctions.mechanism.case import Case, Leg, Resource
from auctions.mechanism.case.labels import limit_label, time_label
from auctions.mechanism.feasibility.usage import Use, Window, stops

CLOSED = {
    Resource.ARRIVAL: "{place} is closed to landings at {time}.",
    Resource.DEPARTURE: "{place} is closed to take-offs at {time}.",
    Resource.STAND: "{place} has no stands open at {time}.",
    Resource.SECTOR: "Sector {place} is closed at {time}.",
}
FULL = {
    Resource.ARRIVAL: "{place} has no free pad for a landing at {time} (it takes {most} a slot).",
    Resource.DEPARTURE: "{place} has no free pad for a take-off at {time} (it takes {most} a slot).",
    Resource.STAND: "{place} has no free stand at {time} (it has {most}).",
    Resource.SECTOR: "Sector {place} is full at {time} (it holds {most}).",
}


def place_name(case: Case, resource: Resource, place: str) -> str:
    return (case.sectors[place] if resource is Resource.SECTOR else case.vertiports[place]).name


def full_reason(case: Case, use: Use) -> str:
    resource, place, slot = use
    most = case.profile(resource, place).capacity[slot]
    return (FULL if most else CLOSED)[resource].format(
        place=place_name(case, resource, place), time=time_label(case.timeline, slot), most=most
    )


def with_stay(reason: str, case: Case, use: Use, legs: Sequence[Leg]) -> str:
    """Adds why these legs need a stand that is lacking only some time after they land."""
    resource, place, slot = use
    for at, lands, leaves in stops(case, legs):
        if resource is Resource.STAND and at == place and lands < slot < leaves:
            landing = f"{reason} The aircraft lands at {time_label(case.timeline, lands)}"
            if leaves < case.timeline.slots:
                return (
                    f"{landing} and needs its stand until it leaves at {time_label(case.timeline, leaves)}."
                )
            return f"{landing} and would still be parked then: this route has no flight out."
    return reason


def limit_reason(case: Case, window: Window) -> str:
    return f"The {limit_label(window.limit, case)} is used up from {time_label(case.timeline, window.first)}."
