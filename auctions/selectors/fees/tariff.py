"""Which fee applies, and what it comes to. Quotes and bills both ask here, so they agree. It reads no bid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby, pairwise
from zoneinfo import ZoneInfo

from auctions.mechanism.case.money import spelt, to_unit
from auctions.models import Fee, Market, Round
from auctions.models.fees import FeeQuerySet
from auctions.planning.legs import TimedLeg

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)

Ends = tuple[str | None, str | None]
"""The codes of a flight's origin and destination. None is outside the network."""


@dataclass(frozen=True, slots=True)
class Item:
    fee: Fee
    amount: Decimal
    vertiport: str | None
    """The code of the one that it is paid at."""
    working: str = ""
    """How the amount comes about, unless it is simply the fee's."""


@dataclass(frozen=True, slots=True)
class Span:
    """Whole minutes within one hour, in which one parking fee applies."""

    fee: Fee
    start: datetime
    end: datetime

    @property
    def minutes(self) -> int:
        return (self.end - self.start) // MINUTE


def all_fees() -> FeeQuerySet:
    return Fee.objects.select_related("vertiport")


def total(items: Iterable[Item | None]) -> Decimal:
    return sum((item.amount for item in items if item), Decimal(0))


def dearest(items: Iterable[Item | None]) -> Item | None:
    return max(filter(None, items), key=lambda item: item.amount, default=None)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def floor(moment: datetime, unit: timedelta) -> datetime:
    return moment.astimezone(UTC) - (moment - datetime(2000, 1, 1, tzinfo=UTC)) % unit


def ceiling(moment: datetime, unit: timedelta) -> datetime:
    return floor(moment - timedelta.resolution, unit) + unit


class Tariff:
    """Fees that hold together. One of a kind applies: a vertiport's own, one with hours, the newest."""

    def __init__(self, fees: Iterable[Fee], zone: ZoneInfo, currency: str) -> None:
        self.fees, self.zone, self.currency = list(fees), zone, currency
        self._ranked: dict[tuple[str, str | None], list[Fee]] = {}
        for fee in sorted(self.fees, key=lambda fee: (fee.daily_from is None, -fee.pk)):
            self._ranked.setdefault((fee.kind, fee.vertiport.code if fee.vertiport else None), []).append(fee)
        self._parking_in = cache(self._find_parking_in)

    @classmethod
    def of_round(cls, round: Round) -> "Tariff":
        """What a route that it grants would pay. Parking goes by the clock, so that is as posted now."""
        fees = all_fees().of_round(round).exclude(kind=Fee.Kind.PARKING)
        parking = all_fees().posted().filter(kind=Fee.Kind.PARKING)
        return cls(() if round.imported else fees | parking, round.zone, round.currency)

    @classmethod
    def posted(cls, market: Market) -> "Tariff":
        """What the next round to open would have."""
        return cls(all_fees().posted(), market.zone, market.currency)

    @property
    def for_flights(self) -> list[Fee]:
        """Those that are among a round's terms."""
        return [fee for fee in self.fees if fee.kind != Fee.Kind.PARKING]

    def fees_at(self, kind: Fee.Kind, vertiport: str | None) -> list[Fee]:
        """The first that covers a time of day applies then."""
        own = self._ranked.get((kind, vertiport), []) if vertiport else []
        return own + self._ranked.get((kind, None), [])

    def landing(self, vertiport: str | None, lands_at: datetime) -> Item | None:
        clock = lands_at.astimezone(self.zone).time()
        fees = self.fees_at(Fee.Kind.LANDING, vertiport) if vertiport else []
        return next((self._item(fee, fee.amount, vertiport) for fee in fees if fee.covers(clock)), None)

    def early_booking(self, ends: Ends, notice: timedelta) -> Item | None:
        """For a route whose first movement comes so long after its round's closing time."""
        return dearest(
            self.by_the_minute(fee, notice // MINUTE - fee.free_minutes, code)
            for fee, code in self._at_each(Fee.Kind.EARLY_BOOKING, ends)
        )

    def give_back(self, ends: Ends, notice: timedelta) -> Item | None:
        def priced(fee: Fee, code: str | None) -> Item:
            if not fee.late_amount or notice >= fee.late_minutes * MINUTE:
                return self._item(fee, fee.amount, code)
            late = f"{self.spelt(fee.late_amount)} for less than {fee.late_minutes:,} min of notice"
            return self._item(
                fee, fee.amount + fee.late_amount, code, f"{self.spelt(fee.amount)}, and {late}"
            )

        return dearest(priced(*found) for found in self._at_each(Fee.Kind.GIVE_BACK, ends))

    def no_show(self, ends: Ends) -> Item | None:
        return dearest(
            self._item(fee, fee.amount, code) for fee, code in self._at_each(Fee.Kind.NO_SHOW, ends)
        )

    def displacing(self, kind: Fee.Kind, ends: Ends, count: int) -> Item | None:
        """For the rivals' flights that give way to a give-back or a no-show."""
        flights = counted(count, "rival flight")
        return dearest(
            self._item(fee, fee.rival_amount * count, code, f"{flights} at {self.spelt(fee.rival_amount)}")
            for fee, code in self._at_each(kind, ends)
        )

    def parked(
        self, vertiport: str, start: datetime, end: datetime, landed_at: datetime | None
    ) -> Iterator[Span]:
        """The minutes to pay for. Only a landing earns the free time, or joining anew would reset it."""
        hour = floor(start, HOUR)
        while hour < end and self.fees_at(Fee.Kind.PARKING, vertiport):
            for span in self._parking_in(vertiport, hour):
                free_until = landed_at + span.fee.free_minutes * MINUTE if landed_at else start
                first = ceiling(max(span.start, start, free_until), MINUTE)
                if first < (last := min(span.end, floor(end, MINUTE))):
                    yield Span(span.fee, first, last)
            hour += HOUR

    def route(self, origin: str | None, legs: Sequence[TimedLeg], closes_at: datetime) -> list[Item]:
        """What these legs pay if granted by a round that closes then, with the stays between them."""
        if not self.fees or not legs:
            return []
        items = [self.early_booking((origin, legs[0].destination), legs[0].begins_at - closes_at)]
        items += [self.landing(leg.destination, leg.arrives_at) for leg in legs]
        for leg, following in pairwise(legs):
            if code := leg.destination:
                spans = self.parked(code, leg.arrives_at, following.begins_at, leg.arrives_at)
                for fee, own in groupby(spans, lambda span: span.fee):
                    items.append(self.by_the_minute(fee, sum(span.minutes for span in own), code))
        return [item for item in items if item and item.amount]

    def by_the_minute(self, fee: Fee, count: int, vertiport: str | None) -> Item:
        count = max(0, count)
        return self._item(fee, fee.amount * count, vertiport, f"{count:,} min at {self.spelt(fee.amount)}")

    def spelt(self, amount: Decimal) -> str:
        return spelt(amount, self.currency)

    def _at_each(self, kind: Fee.Kind, ends: Ends) -> list[tuple[Fee, str | None]]:
        """The one that applies at each end. The flight pays whichever comes to more, or else its origin's."""
        codes: list[str | None] = [code for code in ends if code]
        return [(fee, code) for code in codes or [None] for fee in self.fees_at(kind, code)[:1]]

    def _find_parking_in(self, vertiport: str, hour: datetime) -> list[Span]:
        fees = self.fees_at(Fee.Kind.PARKING, vertiport)

        def applying(minute: datetime) -> Fee | None:
            clock = minute.astimezone(self.zone).time()
            return next((fee for fee in fees if fee.holds_at(minute) and fee.covers(clock)), None)

        runs = ((fee, list(run)) for fee, run in groupby((hour + n * MINUTE for n in range(60)), applying))
        return [Span(fee, run[0], run[-1] + MINUTE) for fee, run in runs if fee]

    def _item(self, fee: Fee, amount: Decimal, vertiport: str | None, working: str = "") -> Item:
        return Item(fee, to_unit(amount, self.currency), vertiport, working)
