"""Everything that one round decides on: the network, the operators and their menus.

Slots count from 0 here. Numbers are decimals, so that the checker can work exactly.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

RULES_VERSION = 2
"""A case file's `format_version`. docs/formats.md says how the versions differ."""

Table = tuple[Decimal, ...]
"""The congestion C(0), C(1), … at each count. It goes on by its last step; empty means none."""

Allocation = Mapping[str, str]
"""The granted route of each aircraft that flies. An aircraft that stays is left out."""


class Resource(StrEnum):
    ARRIVAL = "arrival"
    DEPARTURE = "departure"
    STAND = "stand"
    SECTOR = "sector"


class Movements(StrEnum):
    ARRIVALS = "arrivals"
    DEPARTURES = "departures"
    BOTH = "both"


class Pricing(StrEnum):
    PSEUDO_BID = "pseudo-bid"
    STATUS_QUO = "status-quo"


@dataclass(frozen=True, slots=True)
class Clock:
    """Ties the slots of a live round to real time. It changes no result."""

    starts_at: datetime
    slot_minutes: int
    time_zone: str


@dataclass(frozen=True, slots=True)
class Timeline:
    """The slots, and the times that a case file gives them: start, start + step, …"""

    slots: int
    start: int = 1
    step: int = 1
    clock: Clock | None = None

    def time(self, slot: int) -> int:
        return self.start + slot * self.step


@dataclass(frozen=True, slots=True)
class Profile:
    """One resource at one place, with one entry a slot in each field. None is unlimited."""

    capacity: tuple[int | None, ...]
    congestion: tuple[Table, ...]


@dataclass(frozen=True, slots=True)
class Vertiport:
    id: str
    name: str
    latitude: float
    longitude: float
    arrivals: Profile
    departures: Profile
    stands: Profile


@dataclass(frozen=True, slots=True)
class Sector:
    id: str
    name: str
    latitude: float
    longitude: float
    traffic: Profile
    radius_km: float | None = None
    """Only maps use it. What a leg holds because of it is in the leg's `passes`."""


@dataclass(frozen=True, slots=True)
class RollingLimit:
    """At most `maximum` movements at these vertiports in any `window` consecutive slots."""

    vertiports: tuple[str, ...]
    movements: Movements
    window: int
    maximum: int
    earlier: tuple[int, ...] = ()
    """The movements counted in each slot just before the first, oldest first."""


@dataclass(frozen=True, slots=True)
class Crossing:
    """Holds a sector from the slot `enters` to just before `leaves`.

    A crossing that names a vertiport and no sector is unrestricted.
    """

    sector: str
    enters: int
    leaves: int


@dataclass(frozen=True, slots=True)
class Leg:
    """One flight, from wherever the aircraft is."""

    destination: str | None
    """None leaves the network."""
    departs: int | None
    """None exactly when the leg comes from outside."""
    arrives: int
    crossings: tuple[Crossing, ...] = ()
    """The sectors that it is flown by way of, one after another."""
    passes: tuple[Crossing, ...] = ()
    """Other holds on sectors, which may overlap. A leg counts once in a slot, however it holds the sector."""

    @property
    def starts(self) -> int:
        """The slot in which it departs, or arrives from outside."""
        return self.arrives if self.departs is None else self.departs

    @property
    def begins(self) -> int:
        """The slot in which it first uses the network, which from outside may be in a sector."""
        return min([self.starts, *(held.enters for held in self.holds)])

    @property
    def holds(self) -> tuple[Crossing, ...]:
        return self.crossings + self.passes


@dataclass(frozen=True, slots=True)
class Route:
    id: str
    bid: Decimal
    legs: tuple[Leg, ...]


@dataclass(frozen=True, slots=True)
class Inbound:
    """Where and when an aircraft that is already in the air took off. Only maps use it."""

    origin: str
    departed: int


@dataclass(frozen=True, slots=True)
class Aircraft:
    id: str
    operator: str
    origin: str | None
    """Where it is before the first slot. None is outside the network, or in the air."""
    stay_value: Decimal = Decimal(0)
    routes: tuple[Route, ...] = ()
    committed: tuple[Leg, ...] = ()
    appears: Decimal = Decimal(0)
    """Its place in the queue for first come, first served."""
    inbound: Inbound | None = None

    @property
    def menu_origin(self) -> str | None:
        """Where its routes start: at the end of its commitments."""
        return self.committed[-1].destination if self.committed else self.origin

    def route(self, route_id: str) -> Route:
        for route in self.routes:
            if route.id == route_id:
                return route
        raise KeyError(route_id)


@dataclass(frozen=True, slots=True)
class Operator:
    id: str
    name: str
    weight: Decimal = Decimal(1)


@dataclass(frozen=True, slots=True)
class Case:
    """One round's whole input. Mappings are by ID, and hold only operators that have aircraft."""

    timeline: Timeline
    vertiports: Mapping[str, Vertiport]
    operators: Mapping[str, Operator]
    aircraft: Mapping[str, Aircraft]
    sectors: Mapping[str, Sector] = field(default_factory=dict)
    limits: tuple[RollingLimit, ...] = ()
    congestion_weight: Decimal = Decimal(0)
    pricing: Pricing = Pricing.PSEUDO_BID
    seed: int = 0
    currency: str = ""
    version: int = RULES_VERSION
    """The rules that it is cleared by. A stored round keeps its own, so that its record still verifies."""

    def profile(self, resource: Resource, place: str) -> Profile:
        match resource:
            case Resource.ARRIVAL:
                return self.vertiports[place].arrivals
            case Resource.DEPARTURE:
                return self.vertiports[place].departures
            case Resource.STAND:
                return self.vertiports[place].stands
            case Resource.SECTOR:
                return self.sectors[place].traffic
