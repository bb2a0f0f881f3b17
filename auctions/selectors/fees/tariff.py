"""Which fee applies, and what it comes to. Quotes and bills both ask here, so they agree. It reads no bid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from zoneinfo import ZoneInfo

from auctions.mechanism.case.money import spelt, to_unit
from auctions.models import Fee, Market, Round
from auctions.models.fees import FeeQuerySet
from auctions.planning.legs import TimedLeg

MINUTE = timedelta(minutes=1)

Ends = tuple[str | None, str | None]
"""The codes of a flight's origin and destination. None is outside the network."""


@dataclass(frozen=True, slots=True)
class Item:
    fee: Fee
    amount: Decimal
    working: str = ""
    """How the amount comes about, unless it is simply the fee's."""


def all_fees() -> FeeQuerySet:
    return Fee.objects.select_related("vertiport")


def total(items: Iterable[Item | None]) -> Decimal:
    return sum((item.amount for item in items if item), Decimal(0))


def minutes(count: int) -> str:
    return f"{count:,} minute{'' if count == 1 else 's'}"


class Tariff:
    """Fees that hold together. One of a kind applies: a vertiport's own, one with hours, the newest."""

    def __init__(self, fees: Iterable[Fee], zone: ZoneInfo, currency: str) -> None:
        self.fees, self.zone, self.currency = list(fees), zone, currency
        self._ranked: dict[tuple[str, str | None], list[Fee]] = {}
        for fee in sorted(self.fees, key=lambda fee: (fee.daily_from is None, -fee.pk)):
            self._ranked.setdefault((fee.kind, fee.vertiport.code if fee.vertiport else None), []).append(fee)

    @classmethod
    def of_round(cls, round: Round) -> "Tariff":
        return cls(() if round.imported else all_fees().of_round(round), round.zone, round.currency)

    @classmethod
    def posted(cls, market: Market) -> "Tariff":
        """What the next round to open would have."""
        return cls(all_fees().posted(), market.zone, market.currency)

    def fees_at(self, kind: Fee.Kind, vertiport: str | None) -> list[Fee]:
        """The first that covers a time of day applies then."""
        own = self._ranked.get((kind, vertiport), []) if vertiport else []
        return own + self._ranked.get((kind, None), [])

    def _fees_for(self, kind: Fee.Kind, ends: Ends) -> list[Fee]:
        """The one that applies at each end. The flight pays whichever comes to more."""
        return [fee for code in list(filter(None, ends)) or [None] for fee in self.fees_at(kind, code)[:1]]

    def landing(self, vertiport: str | None, lands_at: datetime) -> Item | None:
        clock = lands_at.astimezone(self.zone).time()
        fees = self.fees_at(Fee.Kind.LANDING, vertiport) if vertiport else []
        return next((self._item(fee, fee.amount) for fee in fees if fee.covers(clock)), None)

    def early_booking(self, ends: Ends, notice: timedelta) -> Item | None:
        """For a route whose first movement comes so long after its round's closing time."""
        fees = self._fees_for(Fee.Kind.EARLY_BOOKING, ends)
        return dearest(self.by_the_minute(fee, notice // MINUTE - fee.free_minutes) for fee in fees)

    def parking(self, vertiport: str | None, stay: timedelta) -> Item | None:
        """For a stay that nothing interrupts."""
        fees = self.fees_at(Fee.Kind.PARKING, vertiport)[:1] if vertiport else []
        return dearest(self.by_the_minute(fee, stay // MINUTE - fee.free_minutes) for fee in fees)

    def give_back(self, ends: Ends, notice: timedelta, displaced: int = 0) -> Item | None:
        return dearest(
            self._unflown(fee, notice < fee.late_minutes * MINUTE, displaced)
            for fee in self._fees_for(Fee.Kind.GIVE_BACK, ends)
        )

    def no_show(self, ends: Ends, displaced: int = 0) -> Item | None:
        return dearest(self._unflown(fee, False, displaced) for fee in self._fees_for(Fee.Kind.NO_SHOW, ends))

    def route(self, origin: str | None, legs: Sequence[TimedLeg], closes_at: datetime) -> list[Item]:
        """What these legs pay if granted by a round that closes then, with the stays between them."""

        def items() -> Iterator[Item | None]:
            for first in legs[:1]:
                yield self.early_booking((origin, first.destination), first.begins_at - closes_at)
            for leg in legs:
                yield self.landing(leg.destination, leg.arrives_at)
            for leg, following in pairwise(legs):
                yield self.parking(leg.destination, following.begins_at - leg.arrives_at)

        return [item for item in items() if item and item.amount]

    def by_the_minute(self, fee: Fee, count: int) -> Item:
        count = max(0, count)
        return self._item(fee, fee.amount * count, f"{minutes(count)} at {spelt(fee.amount, self.currency)}")

    def _unflown(self, fee: Fee, late: bool, displaced: int) -> Item:
        parts = {}
        if late and fee.late_amount:
            parts[f"for less than {minutes(fee.late_minutes)} of notice"] = fee.late_amount
        if displaced and fee.rival_amount:
            flights = f"{displaced} rival flight{'' if displaced == 1 else 's'}"
            parts[f"for displacing {flights}"] = fee.rival_amount * displaced
        more = " and ".join(f"{spelt(amount, self.currency)} {why}" for why, amount in parts.items())
        working = more and f"{spelt(fee.amount, self.currency)}, plus {more}"
        return self._item(fee, fee.amount + sum(parts.values()), working)

    def _item(self, fee: Fee, amount: Decimal, working: str = "") -> Item:
        return Item(fee, to_unit(amount, self.currency), working)


def dearest(items: Iterable[Item | None]) -> Item | None:
    return max(filter(None, items), key=lambda item: item.amount, default=None)
