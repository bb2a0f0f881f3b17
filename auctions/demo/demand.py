"""Generated trips. They depend on the seed alone, so two ways of clearing can be given the same day."""

import random
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from auctions.demo.bay import OPERATORS, VERTIPORTS
from auctions.mechanism.case.geometry import distance_km
from auctions.models import Market, Round, User, Vertiport
from auctions.models.trips import CENT
from auctions.planning.grid import EPOCH
from auctions.selectors.fees.tariff import MINUTE, Tariff, total
from auctions.services.trips.editing import add_trips

MINUTES_A_TRIP = 15
"""At the peak, each aircraft is asked for one trip in this time."""
NOTICE = timedelta(minutes=12)
"""From a round's first slot to about when the passengers who book during it want to leave."""
BANK_SLOTS = 3
"""Passengers like round times, so they ask for the same ones."""
WINDOW = timedelta(minutes=12)
RETURN_SHARE = 0.1


class Demand:
    def __init__(self, market: Market, round: Round, rng: random.Random) -> None:
        self.market, self.round, self.rng = market, round, rng
        self.vertiports = Vertiport.objects.in_bulk(field_name="code")

    def bid(self, user: User, share: float, *, now: datetime) -> None:
        """Add the trips that are booked with the operator during this round, at this share of the peak."""
        if trips := self.wanted(user, share):
            add_trips(user, [self.net(trip) for trip in trips], now=now, watched=False)

    def wanted(self, user: User, share: float) -> list[dict[str, Any]]:
        """Those trips, with their worth before fees."""
        if user.operator is None or user.operator.code not in OPERATORS:
            return []
        _, size, _, served = OPERATORS[user.operator.code]
        codes = sorted(self.vertiports.keys() & set(served.split()))
        chance = share * (self.market.cadence / timedelta(minutes=MINUTES_A_TRIP))
        count = sum(self.rng.random() < chance for _ in range(size))
        # Two rounds in a row ask for some of the same times, so they must not share flight numbers.
        series = 1000 * ((self.round.starts_at - EPOCH) // self.market.cadence % 2)
        names = (f"{user.operator.code}{series + self.rng.randint(100, 999)}" for _ in range(count))
        return [self._trip(name, codes) for name in dict.fromkeys(names)] if len(codes) > 1 else []

    def net(self, trip: dict[str, Any]) -> dict[str, Any]:
        """With an honest bid: what it is worth on top of its fees, at both ends of its window."""
        first, last = (self._fees(trip, trip[end]) for end in ("departs_at", "latest_at"))
        rise = (max(Decimal(0), last - first) / (WINDOW // MINUTE)).quantize(CENT)
        return trip | {
            "bid": max(CENT, trip["bid"] - first),
            "loss_per_minute": trip["loss_per_minute"] + rise,
        }

    def _fees(self, trip: dict[str, Any], leaves_at: datetime) -> Decimal:
        ends = trip["origin"].code, trip["destination"].code
        landings = ends[1:] if trip["return_after_minutes"] is None else ends
        early = self._tariff.early_booking(ends, leaves_at - self.round.closes_at)
        return total([early, *(self._tariff.landing(code, leaves_at) for code in landings)])

    @cached_property
    def _tariff(self) -> Tariff:
        return Tariff.of_round(self.round)

    def _trip(self, reference: str, codes: list[str]) -> dict[str, Any]:
        rng, grid = self.rng, self.round.grid
        origin = self._pick(codes)
        destination = self._pick([code for code in codes if code != origin.code])
        departs_at = grid.time(grid.slot_from(grid.starts_at + NOTICE) + BANK_SLOTS * rng.randint(0, 1))
        returns = rng.random() < RETURN_SHARE
        worth = round((90 + 3 * distance_km(origin, destination)) * rng.uniform(0.6, 1.7) * (1 + returns))
        return {
            "reference": reference,
            "origin": origin,
            "destination": destination,
            "departs_at": departs_at,
            "latest_at": departs_at + WINDOW,
            "bid": Decimal(worth),
            "loss_per_minute": Decimal(max(1, round(worth * rng.uniform(0.01, 0.07)))),
            "return_after_minutes": 0 if returns else None,
            "may_fetch": True,
        }

    def _pick(self, codes: list[str]) -> Vertiport:
        return self.vertiports[self.rng.choices(codes, [VERTIPORTS[code][4] for code in codes])[0]]
