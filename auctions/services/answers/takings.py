"""The ledger by day, vertiport and kind. Every entry is placed once, in the order of the IDs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q

from auctions.models import Flight, Landing, LedgerEntry, Round
from auctions.services.answers.prices import shares

Placed = dict[tuple[date, str, str], Decimal]
"""Amounts by day, vertiport and kind."""


def place_entries(round: Round, landings: Iterable[Landing], after: int) -> tuple[Placed, int]:
    """Those from just after this ID up to the next round's first charge, and the last ID among them.

    Entries are written under the market's lock, so none with a lower ID can appear later.
    """
    sold: dict[tuple[int | None, int], list[tuple[str, Decimal]]] = defaultdict(list)
    for landing in landings:
        sold[round.pk, landing.operator_id].append((landing.vertiport, landing.charge))
    placed: Placed = defaultdict(Decimal)
    for entry in _entries(round, after):
        if entry.kind == LedgerEntry.Kind.CHARGE:
            parts = sold[entry.round_id, entry.operator_id]
        elif entry.fee_id:
            parts = [(entry.vertiport.code, entry.amount)] if entry.vertiport else []
        else:
            lost = _lost_landings(entry)
            parts = list(zip(lost, shares(entry.amount, [1] * len(lost), round.currency), strict=True))
        day = entry.entered_at.astimezone(round.zone).date()
        for place, amount in (*parts, ("", entry.amount - sum(amount for _, amount in parts))):
            if amount:
                placed[day, place, entry.kind] += amount
        after = entry.pk
    return placed, after


def _entries(round: Round, after: int) -> Iterator[LedgerEntry]:
    fields = ("kind", "amount", "entered_at", "operator", "round", "fee", "reservation", "repricing")
    entries = LedgerEntry.objects.select_related("vertiport").only(*fields, "vertiport__code").order_by("pk")
    while page := list(entries.filter(pk__gt=after)[:200]):
        for entry in page:
            if entry.kind == LedgerEntry.Kind.CHARGE and (entry.round_id or 0) > round.pk:
                return
            yield entry
        after = page[-1].pk


def _lost_landings(entry: LedgerEntry) -> list[str]:
    """Where the flights were to land whose loss a refund or a surcharge follows from."""
    if entry.repricing_id:
        lost = Q(reservation__repricings=entry.repricing_id)
    else:
        lost = Q(reservation=entry.reservation_id)
    flights = Flight.objects.cancelled().filter(lost, destination__isnull=False)
    return list(flights.values_list("destination__code", flat=True))
