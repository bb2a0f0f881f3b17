"""Who sat on stands that others could have used."""

from collections import Counter

from auctions.mechanism.analysis.bottlenecks import Crowding
from auctions.mechanism.case import Resource
from auctions.models import Round
from auctions.planning.trips.routing import MINUTE
from auctions.selectors.answers.conduct import IDLE_MINUTES


def idling(round: Round, crowding: Crowding) -> Counter[tuple[str, str]]:
    """Minutes by operator and vertiport. A round stands for the time that it was open, so none is in two."""
    case, minutes = crowding.case, Counter[tuple[str, str]]()
    soon = -(-IDLE_MINUTES // round.slot_minutes)
    full = {
        place
        for place, port in case.vertiports.items()
        for slot, most in enumerate(port.stands.capacity[:soon])
        if most and crowding.used[Resource.STAND, place, slot] >= most
    }
    lasted = min((round.closed_at or round.closes_at) - round.opened_at, round.slots * round.grid.length)
    for aircraft in case.aircraft.values():
        granted = crowding.allocation.get(aircraft.id)
        legs = aircraft.committed + (aircraft.route(granted).legs if granted else ())
        if aircraft.origin in full and not (legs and legs[0].starts < soon):
            minutes[aircraft.operator, aircraft.origin] += (lasted + MINUTE / 2) // MINUTE
    return +minutes
