"""Reads the aircraft of a case file, with their commitments and menus."""

from collections.abc import Collection
from decimal import Decimal
from itertools import pairwise
from typing import Any

from auctions.formats import fields
from auctions.formats.case_file.timing import read_slot
from auctions.formats.errors import FormatError, within
from auctions.formats.fields import MAX_WHOLE, Keys, Object, Strays
from auctions.formats.text import shown
from auctions.mechanism.case import Aircraft, Crossing, Inbound, Leg, Route, Timeline
from auctions.mechanism.feasibility.validity import MAX_BID, MAX_LEGS, MAX_ROUTES, MAX_SLOTS, route_fault

DESTINATION = "destination_vertiport_id"
DEPARTURE = "request_departure_time"
ARRIVAL = "request_arrival_time"

_LONGEST_FLIGHT = 100_000
_LEG_KEYS = f"{DESTINATION} {DEPARTURE} {ARRIVAL} sector_path sector_times sector_passes"
_FLIGHT = Keys("origin_vertiport_id", "requests appearance_time committed_legs inbound")
_INBOUND = Keys("origin_vertiport_id departure_time")
_PASS = Keys("sector enters leaves")
_LEG = Keys("", _LEG_KEYS)
_REQUEST = Keys("", f"bid valuation legs {_LEG_KEYS}")
_FROM_OUTSIDE = frozenset({DESTINATION, ARRIVAL})
_FROM_VERTIPORT = _FROM_OUTSIDE | {DEPARTURE}


class FlightReader:
    def __init__(
        self, timeline: Timeline, vertiports: Collection[str], sectors: Collection[str], strays: Strays
    ) -> None:
        self._timeline = timeline
        self._vertiports = vertiports
        self._sectors = sectors
        self._strays = strays
        self._slots = {timeline.time(slot): slot for slot in range(timeline.slots)}
        self.doubtful_stays: list[str] = []
        """Aircraft with a request that reads as a stay value but may have been meant otherwise."""

    def read(self, key: str, value: Any, operator: str) -> Aircraft:
        flight = _FLIGHT.read(value, self._strays)
        origin = self._vertiport(flight["origin_vertiport_id"], "origin_vertiport_id")
        committed = self._commitments(fields.optional(flight, "committed_legs", []), origin)
        place, ready = (committed[-1].destination, committed[-1].arrives) if committed else (origin, 0)
        stay_value, routes = self._menu(key, fields.optional(flight, "requests", {}), place, ready)
        appears = fields.optional(flight, "appearance_time", 0)
        return Aircraft(
            id=fields.identifier(key),
            operator=operator,
            origin=origin,
            stay_value=stay_value,
            routes=routes,
            committed=committed,
            appears=fields.number(appears, "appearance_time", -MAX_WHOLE, MAX_WHOLE),
            inbound=self._inbound(flight.get("inbound")),
        )

    def _vertiport(self, value: Any, key: str) -> str | None:
        if value is None or (type(value) is str and value in self._vertiports):
            return value
        name = fields.identifier(value, key)
        if name not in self._vertiports:
            raise FormatError.at(key, f"there is no vertiport {shown(name)}")
        return name

    def _slot(self, leg: Object, key: str) -> int:
        time = leg[key]
        if type(time) is int and time in self._slots:
            return self._slots[time]
        return read_slot(time, key, self._timeline)

    def _inbound(self, value: Any) -> Inbound | None:
        if value is None:
            return None
        with within("inbound"):
            inbound = _INBOUND.read(value, self._strays)
            return Inbound(
                fields.identifier(inbound["origin_vertiport_id"], "origin_vertiport_id"),
                read_slot(
                    inbound["departure_time"], "departure_time", self._timeline, before=_LONGEST_FLIGHT
                ),
            )

    def _commitments(self, value: Any, origin: str | None) -> tuple[Leg, ...]:
        legs = self._legs(
            fields.sequence(value, "committed_legs", MAX_SLOTS, "legs"), origin, "committed leg"
        )
        # Earlier rounds can add up to more legs than one route may have, so each is checked alone.
        ready = 0
        for number, leg in enumerate(legs, 1):
            with within(f"committed leg {number}"):
                self._check((leg,), origin, ready)
            origin, ready = leg.destination, leg.arrives
        return legs

    def _menu(
        self, key: str, value: Any, origin: str | None, ready: int
    ) -> tuple[Decimal, tuple[Route, ...]]:
        requests = fields.mapping(value, "requests")
        stays: list[Decimal] = []
        routes: list[Route] = []
        for route_id, given in requests.items():
            try:
                request = _REQUEST.read(given, self._strays)
                bid = _bid(request)
                if self._is_stay(request, origin):
                    if stays or request.get(ARRIVAL) not in (None, 0, "0"):
                        self.doubtful_stays.append(key)
                    stays.append(bid)
                else:
                    routes.append(
                        Route(fields.identifier(route_id), bid, self._route(request, origin, ready))
                    )
            except FormatError as error:
                raise error.within(f"route {shown(route_id)}") from None
            if len(routes) > MAX_ROUTES:
                raise FormatError.at("requests", f"has more than the limit of {MAX_ROUTES} routes a menu")
        return max(stays, default=Decimal(0)), tuple(routes)

    def _is_stay(self, request: Object, origin: str | None) -> bool:
        departure = request.get(DEPARTURE)
        if type(departure) is int and departure:
            return False
        if request.get("legs") is not None or request.get("sector_path") or DESTINATION not in request:
            return False
        if departure is None:
            return origin is None and request[DESTINATION] is None
        return (
            fields.whole(departure, DEPARTURE, -MAX_WHOLE) == 0
            and self._vertiport(request[DESTINATION], DESTINATION) == origin
        )

    def _route(self, request: Object, origin: str | None, ready: int) -> tuple[Leg, ...]:
        if request.get("legs") is None:
            legs: tuple[Leg, ...] = (self._leg(request, origin),)
        elif beside := _LEG.known & request.keys():
            raise FormatError.at(min(beside), "cannot stand beside legs; put it in a leg")
        else:
            legs = self._legs(fields.sequence(request["legs"], "legs", MAX_LEGS, "legs"), origin, "leg")
        self._check(legs, origin, ready)
        return legs

    def _legs(self, values: list[Any], origin: str | None, noun: str) -> tuple[Leg, ...]:
        legs = []
        for number, value in enumerate(values, 1):
            with within(f"{noun} {number}"):
                legs.append(self._leg(_LEG.read(value, self._strays), origin))
            origin = legs[-1].destination
        return tuple(legs)

    def _leg(self, leg: Object, origin: str | None) -> Leg:
        _REQUEST.require(leg, _FROM_OUTSIDE if origin is None else _FROM_VERTIPORT)
        return Leg(
            self._vertiport(leg[DESTINATION], DESTINATION),
            None if origin is None else self._slot(leg, DEPARTURE),
            self._slot(leg, ARRIVAL),
            self._crossings(leg) if "sector_path" in leg or "sector_times" in leg else (),
            self._passes(leg) if "sector_passes" in leg else (),
        )

    def _passes(self, leg: Object) -> tuple[Crossing, ...]:
        passes = []
        for value in fields.sequence(fields.optional(leg, "sector_passes", []), "sector_passes", MAX_SLOTS):
            with within("sector_passes"):
                held = _PASS.read(value, self._strays)
                enters, leaves = (
                    read_slot(held[key], key, self._timeline, after=1) for key in ("enters", "leaves")
                )
                passes.append(Crossing(fields.identifier(held["sector"], "sector"), enters, leaves))
        return tuple(passes)

    def _crossings(self, leg: Object) -> tuple[Crossing, ...]:
        path = fields.sequence(fields.optional(leg, "sector_path", []), "sector_path", MAX_SLOTS)
        times = fields.sequence(fields.optional(leg, "sector_times", []), "sector_times")
        if len(times) != len(path) + 1 and (path or times):
            cause = f"needs one entry more than the {len(path)} of sector_path, but has {len(times)}"
            raise FormatError.at("sector_times", cause)
        # A sector that is held in the last slot is left just after the horizon.
        slots = [read_slot(time, "sector_times", self._timeline, after=1) for time in times]
        return tuple(
            Crossing(fields.identifier(sector, "sector_path"), enters, leaves)
            for sector, (enters, leaves) in zip(path, pairwise(slots), strict=True)
            if sector is not None
        )

    def _check(self, legs: tuple[Leg, ...], origin: str | None, ready: int) -> None:
        fault = route_fault(
            legs,
            origin=origin,
            ready=ready,
            timeline=self._timeline,
            vertiports=self._vertiports,
            sectors=self._sectors,
        )
        if fault:
            raise FormatError.at("", fault)


def _bid(request: Object) -> Decimal:
    key = "valuation" if request.get("bid") is None and "valuation" in request else "bid"
    if key not in request:
        _REQUEST.require(request, frozenset({key}))
    return fields.number(request[key], key, 0, MAX_BID)
