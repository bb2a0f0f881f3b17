"""What a trip would pay in fees, before it bids."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from auctions.models import Fee, Market, Trip
from auctions.planning.legs import TimedLeg
from auctions.selectors.fees.tariff import Item, Tariff
from auctions.selectors.rounds.lookup import open_round
from auctions.selectors.trips.sale import first_on_sale


class Quoter:
    """It assumes that a trip wins the first round that it bids in. A later one books it less early."""

    def __init__(self, market: Market, now: datetime) -> None:
        round, self.cadence = open_round(), market.cadence
        self.later = Tariff.posted(market)
        self.first = Tariff.of_round(round) if round else self.later
        self.closes_at, self.starts_at = round.closes_at if round else now, first_on_sale(market, now)
        self.horizon = timedelta(minutes=(market.horizon_slots - 1) * market.slot_minutes)

    def fees(self, trip: Trip, origin: str | None, legs: Sequence[TimedLeg]) -> list[Item]:
        rounds = self._rounds_ahead(trip, legs)
        tariff = self.later if rounds else self.first
        return tariff.route(origin, legs, self.closes_at + rounds * self.cadence)

    def standing_fees(self, trip: Trip, legs: Sequence[TimedLeg]) -> list[Fee]:
        """Those that it may meet afterwards: parking where it ends, and giving it back."""
        tariff = self.later if self._rounds_ahead(trip, legs) else self.first
        give_back = tariff.give_back((trip.origin.code, trip.destination.code), timedelta())
        parking = tariff.fees_at(Fee.Kind.PARKING, legs[-1].destination)[:1]
        return [fee for fee in parking if fee.amount] + ([give_back.fee] if give_back else [])

    def _rounds_ahead(self, trip: Trip, legs: Sequence[TimedLeg]) -> int:
        """From the open one to the first that sells these legs and in which the trip is `due`."""
        on_sale = math.ceil((legs[-1].arrives_at - self.starts_at - self.horizon) / self.cadence)
        started = math.ceil((trip.bids_from - self.closes_at) / self.cadence) if trip.bids_from else 0
        last_chance = (trip.departs_at - self.starts_at) // self.cadence
        return max(0, on_sale, min(started, last_chance))
