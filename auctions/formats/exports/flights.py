"""Every leg that is flown under an allocation, with its times and its track over the ground."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from auctions.mechanism.case import Aircraft, Allocation, Case, Leg, Sector, Timeline, Vertiport
from auctions.mechanism.case.labels import slot_start

Numbers = Mapping[tuple[str, int], str]
"""Flight numbers, which a case does not hold, by aircraft and slot of arrival."""


@dataclass(frozen=True, slots=True)
class Flight:
    aircraft: Aircraft
    route: str | None
    """None for a commitment from an earlier round."""
    number: int
    """Its place among the legs of the route, or of the commitments, from 1."""
    origin: str | None
    departs: int | None
    """Negative if the aircraft was in the air before the round, and None from outside the network."""
    leg: Leg
    reference: str | None = None
    """Its flight number."""

    @property
    def starts(self) -> int:
        """The first slot in which anything is known of it."""
        if self.departs is not None:
            return self.departs
        return self.leg.begins

    def track(self, case: Case) -> list[Vertiport | Sector]:
        """The places that it passes, as far as they are on the map."""
        places = [
            case.vertiports.get(self.origin or ""),
            *(case.sectors.get(c.sector) or case.vertiports[c.sector] for c in self.leg.crossings),
            case.vertiports.get(self.leg.destination or ""),
        ]
        known = [place for place in places if place]
        return [place for n, place in enumerate(known) if not n or place is not known[n - 1]]


def flights(case: Case, allocation: Allocation, numbers: Numbers | None = None) -> list[Flight]:
    """In order of time."""
    found = []
    for aircraft in case.aircraft.values():
        journeys: list[tuple[str | None, tuple[Leg, ...]]] = [(None, aircraft.committed)]
        if route := allocation.get(aircraft.id):
            journeys.append((route, aircraft.route(route).legs))
        origin = aircraft.origin
        for route, legs in journeys:
            for number, leg in enumerate(legs, 1):
                departs = leg.departs
                if aircraft.inbound and origin is None and (route, number) == (None, 1):
                    origin, departs = aircraft.inbound.origin, aircraft.inbound.departed
                reference = numbers.get((aircraft.id, leg.arrives)) if numbers else None
                found.append(Flight(aircraft, route, number, origin, departs, leg, reference))
                origin = leg.destination
    return sorted(found, key=lambda flight: (flight.starts, flight.aircraft.id))


def moment(timeline: Timeline, slot: int | None) -> datetime | int | None:
    return None if slot is None else slot_start(timeline, slot)
