"""What did the market earn, after refunds, by month, vertiport and kind?"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min, Subquery, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Takings, Tally
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.progress import last_tally
from auctions.selectors.answers.shape import DAY, VERTIPORT, Asked, Column, Findings, Plot, Row, Table, Unit

METHOD = (
    "Every row of the ledger counts on the day that it was entered, paid or not: a fee at its own vertiport, "
    "a charge at the landings that it bought, and a refund or a surcharge at the landings that were lost."
)
NOWHERE = "No vertiport, or not placed yet"
KINDS = {kind.value: kind.value.replace("-", "_") for kind in LedgerEntry.Kind}
"""The key of each kind's column."""
AMOUNTS = (
    *(Column(KINDS[kind], f"{kind.label}s", Unit.MONEY, optional=True) for kind in LedgerEntry.Kind),
    Column("earned", "Earned", Unit.MONEY),
)

Sums = tuple[date, str, str, Decimal]
"""A month's first day, a vertiport, a kind and an amount."""


def earnings(asked: Asked) -> Findings:
    sums, names = list(_sums(asked)), PlaceNames()
    names[""] = NOWHERE

    def month(first: date) -> Row:
        return {"month": f"{first:%Y-%m}", "month_name": f"{first:%b %Y}"}

    def place(code: str) -> Row:
        return {"vertiport": code or None, "name": names[code]}

    by_month, by_place, by_both = (defaultdict[Any, list[Sums]](list) for _ in range(3))
    for one in sums:
        for group in (by_month[one[0]], by_place[one[1]], by_both[one[:2]]):
            group.append(one)
    months = [month(first) | _by_kind(own) for first, own in sorted(by_month.items())]
    places = [place(code) | _by_kind(own) for code, own in by_place.items()]
    places.sort(key=lambda row: (row["vertiport"] is None, -row["earned"], row["name"]))
    both = [month(first) | place(code) | _by_kind(own) for (first, code), own in sorted(by_both.items())]
    whole = _by_kind(sums)
    auction = whole["charge"] + whole["refund"] + whole["surcharge"]
    summary = (
        f"The market earned {asked.money(whole['earned'])}: {asked.money(auction)} from the auction, after "
        f"refunds of {asked.money(-whole['refund'])}, and {asked.money(whole['earned'] - auction)} in fees."
    )
    when = (Column("month", "Month", Unit.CODE), Column("month_name", "Month", Unit.TEXT))
    kinds = tuple(KINDS.values())
    return Findings(
        summary if sums else "Nothing was entered in the ledger on these days.",
        [
            Table("months", "By month", (*when, *AMOUNTS), months, Plot("month_name", kinds)),
            Table("vertiports", "By vertiport", (*VERTIPORT, *AMOUNTS), places, Plot("name", kinds)),
            Table("both", "By month and vertiport", (*when, *VERTIPORT, *AMOUNTS), both),
        ],
    )


def _by_kind(sums: Iterable[Sums]) -> Row:
    row = dict.fromkeys(KINDS.values(), Decimal("0.00"))
    for _, _, kind, amount in sums:
        row[KINDS[kind]] += amount
    return {**row, "earned": sum(row.values())}


def _sums(asked: Asked) -> Iterator[Sums]:
    """What the tallies have placed, then the rest of the ledger, so that the total is always the ledger's."""
    newest = last_tally()
    finished = Tally.objects.exclude(status=Tally.Status.WAITING).order_by("-pk")
    for first, last in _months(asked):
        # The mark is read in the same statement as the sums, or a tally between the two would count twice.
        placed = Takings.objects.filter(day__range=(first, last)).values_list("vertiport", "kind")
        mark = newest.last_entry if newest else 0
        rows = list(
            placed.annotate(sum=Sum("amount")).annotate(mark=Subquery(finished.values("last_entry")[:1]))
        )
        rest = LedgerEntry.objects.filter(
            pk__gt=rows[0][-1] if rows else mark,
            entered_at__gte=asked.midnight(first),
            entered_at__lt=asked.midnight(last + DAY),
        )
        unplaced = rest.order_by().values_list("vertiport__code", "kind").annotate(Sum("amount"))
        for place, kind, amount, *_ in (*rows, *unplaced):
            yield first.replace(day=1), place or "", kind, to_cents(amount)


def _months(asked: Asked) -> Iterator[tuple[date, date]]:
    """The first and last day of each month's part of the range, as far as the ledger reaches."""
    earliest, latest = (LedgerEntry.objects.aggregate(at=end("entered_at"))["at"] for end in (Min, Max))
    if earliest is None:
        return
    day, end = max(asked.first, earliest.date() - DAY), min(asked.last, latest.date() + DAY)
    while day <= end:
        following = (day.replace(day=1) + 32 * DAY).replace(day=1)
        yield day, min(end, following - DAY)
        day = following
