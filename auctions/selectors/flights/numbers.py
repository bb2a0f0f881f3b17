"""Flight numbers, for what is made from snapshots and the ledger, which do not hold them."""

from collections import defaultdict
from collections.abc import Iterable

from auctions.models import Flight, LedgerEntry, Round


def numbers_in_snapshot(round: Round, slots: int) -> dict[tuple[str, int], str]:
    """Of a live round's grants and commitments, by registration and slot of arrival."""
    if round.imported:
        return {}
    known = Flight.objects.during(round.starts_at, round.grid.time(slots)).filter(
        reservation__round__lte=round.pk
    )
    flights = known.exclude(reference="").exclude(cancelled_at__lt=round.closed_at).order_by("pk")
    # A commitment was frozen as it then stood: before or after any swap, delay or diversion.
    rows = [
        *flights.values_list("aircraft__registration", "arrives_at", "reference"),
        *flights.values_list("reservation__aircraft__registration", "granted_arrives_at", "reference"),
    ]
    return {(aircraft, round.grid.slot(arrives_at)): reference for aircraft, arrives_at, reference in rows}


def numbers_in_ledger(entries: Iterable[LedgerEntry]) -> dict[int, list[str]]:
    """By entry: those of the flight that paid a fee or was lost, or else of all that the round granted."""
    entries = list(entries)
    rounds = [entry.round_id for entry in entries if entry.round_id] or [0]
    flights = Flight.objects.filter(
        reservation__round__gte=min(rounds),
        reservation__round__lte=max(rounds),
        aircraft__operator__in={entry.operator_id for entry in entries},
    )
    found: dict[object, dict[str, None]] = defaultdict(dict)
    rows = flights.exclude(reference="").values_list(
        "pk", "reservation", "reservation__round", "aircraft__operator", "reference"
    )
    of_flight = {}
    for pk, reservation, round, operator, reference in rows:
        found[reservation][reference] = found[round, operator][reference] = None
        of_flight[pk] = [reference]
    return {
        e.pk: of_flight.get(e.flight_id, [])
        if e.flight_id
        else list(found[e.reservation_id or (e.round_id, e.operator_id)])
        for e in entries
    }


def with_numbers(entries: Iterable[LedgerEntry]) -> list[LedgerEntry]:
    """Each gains `references`."""
    entries = list(entries)
    numbers = numbers_in_ledger(entries)
    for entry in entries:
        entry.references = numbers[entry.pk]  # type: ignore[attr-defined]
    return entries
