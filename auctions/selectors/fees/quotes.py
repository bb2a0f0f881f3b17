"""What a trip would pay in fees, before it bids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from auctions.models import Fee, Market, Trip
from auctions.planning.legs import TimedLeg
from auctions.selectors.fees.tariff import MINUTE, Item, Tariff, total
from auctions.selectors.rounds.lookup import open_round
from auctions.selectors.trips.sale import first_on_sale


@dataclass(frozen=True, slots=True)
class Quote:
    """For one time of departure."""

    items: Sequence[Item] = ()
    afterwards: Sequence[Fee] = ()
    """Those that it may meet later: parking where it ends, giving it back, and not showing up."""
    later_start: int | None = None
    """The `lead_minutes` that would lower its early-booking fee, if any would."""
    most: Decimal | None = None
    """Of a whole window: the total of its dearest free time."""

    @property
    def total(self) -> Decimal:
        return total(self.items)


class Quoter:
    """It assumes that a trip wins the first round that it bids in. A later one books it less early."""

    def __init__(self, market: Market, now: datetime) -> None:
        round, self.cadence = open_round(), market.cadence
        self.later = Tariff.posted(market)
        self.first = Tariff.of_round(round) if round else self.later
        self.closes_at, self.starts_at = round.closes_at if round else now, first_on_sale(market, now)
        self.horizon = (market.horizon_slots - 1) * market.slot_minutes * MINUTE

    @property
    def free(self) -> bool:
        return not self.first.fees and not self.later.fees

    def quote(self, trip: Trip, origin: str | None, legs: Sequence[TimedLeg]) -> Quote:
        """The legs begin at `origin`, which is not the trip's own if an empty flight fetches the aircraft."""
        rounds = self._rounds_ahead(trip, legs, trip.bids_from)
        tariff, ends = self.later if rounds else self.first, (trip.origin.code, trip.destination.code)
        items = tariff.route(origin, legs, self.closes_at + rounds * self.cadence)
        parking = tariff.fees_at(Fee.Kind.PARKING, legs[-1].destination)[:1]
        unflown = tariff.give_back(ends, timedelta()), tariff.no_show(ends)
        afterwards = [fee for fee in parking if fee.amount] + [
            one.fee for one in unflown if one and one.amount
        ]
        lead = next(
            (item.fee.free_minutes for item in items if item.fee.kind == Fee.Kind.EARLY_BOOKING), None
        )
        helps = lead is not None and self._rounds_ahead(trip, legs, trip.departs_at - lead * MINUTE) > rounds
        return Quote(items, afterwards, lead if helps else None)

    def _rounds_ahead(self, trip: Trip, legs: Sequence[TimedLeg], bids_from: datetime | None) -> int:
        """From the open one to the first that sells these legs and in which the trip is `due`."""
        on_sale = math.ceil((legs[-1].arrives_at - self.starts_at - self.horizon) / self.cadence)
        started = math.ceil((bids_from - self.closes_at) / self.cadence) if bids_from else 0
        last_chance = (trip.departs_at - self.starts_at) // self.cadence
        return max(0, on_sale, min(started, last_chance))
