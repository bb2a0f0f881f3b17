"""An account of charges, fees and refunds over some days."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from auctions.formats.tables import Sheet
from auctions.mechanism.case.money import written
from auctions.models import LedgerEntry, User
from auctions.selectors.flights.numbers import numbers_in_ledger
from auctions.selectors.money.ledger import balance, ledger


@dataclass(frozen=True, slots=True)
class Statement:
    entries: QuerySet[LedgerEntry]
    """Newest first."""
    zone: ZoneInfo
    opening: Decimal
    """The sum of all that came before."""
    charges: Decimal
    """With surcharges and fees."""
    refunds: Decimal
    fees: Decimal = Decimal("0.00")

    @property
    def auction_charges(self) -> Decimal:
        return self.charges - self.fees

    @property
    def closing(self) -> Decimal:
        return self.opening + self.charges + self.refunds

    def table(self) -> Sheet:
        """Oldest first, with a running balance."""
        header = ["Entry", "Time", "Round", "Kind", "Aircraft", "Bids won", "Amount", "Balance", "Currency"]
        fields = (
            "pk",
            "entered_at",
            "round",
            "kind",
            Coalesce("reservation__aircraft__registration", "aircraft__registration"),
        )
        rows, total = [], self.opening
        numbers = numbers_in_ledger(
            self.entries.select_related(None).only("round", "operator", "reservation", "flight")
        )
        for pk, entered_at, *about, won, amount, currency, why in self.entries.reverse().values_list(
            *fields, "won_bids", "amount", "currency", Coalesce("repricing__explanation", "description")
        ):
            total += amount
            amounts = [
                None if figure is None else written(figure, currency) for figure in (won, amount, total)
            ]
            flights = ", ".join(numbers.get(pk, ())) or None
            rows.append(
                [pk, entered_at.astimezone(self.zone), *about, *amounts, currency, why or None, flights]
            )
        return [*header, "Explanation", "Flight numbers"], rows


def statement(viewer: User, zone: ZoneInfo, first: date | None = None, last: date | None = None) -> Statement:
    """The viewer's ledger from the first day to the last, both included, as the market's zone counts them."""
    entries, opening = ledger(viewer), Decimal("0.00")
    if first:
        begins_at = datetime.combine(first, time(), zone)
        opening = balance(entries.filter(entered_at__lt=begins_at))
        entries = entries.filter(entered_at__gte=begins_at)
    if last:
        entries = entries.filter(entered_at__lt=datetime.combine(last + timedelta(days=1), time(), zone))
    charges = balance(entries.exclude(kind=LedgerEntry.Kind.REFUND))
    refunds = balance(entries.filter(kind=LedgerEntry.Kind.REFUND))
    return Statement(entries, zone, opening, charges, refunds, balance(entries.fees()))
