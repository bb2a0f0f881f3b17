"""Checking a round's record, and that the market's own rows agree with it."""

from collections.abc import Iterator

from auctions.formats.record import Record, read_record
from auctions.mechanism.case.money import to_cents
from auctions.models import LedgerEntry, Round, User
from auctions.selectors.accounts.roles import require_overseer
from auctions.selectors.rounds.lookup import cleared_rounds, live_rounds
from auctions.selectors.rounds.records import record
from auctions.verification.checks import Check, check_published, verify


def verify_round(viewer: User, round: Round) -> tuple[Check, ...]:
    """The checks of `verify_round` on a stored round, and those that only the database allows."""
    stored = record(viewer, round)
    checks = verify(stored, round.digest)
    if round.imported:
        return checks
    return (
        *checks,
        Check(
            "Chain",
            "It names the digest of the round that was cleared before it.",
            tuple(_chain_faults(round)),
        ),
        Check(
            "Books",
            "The ledger and the reservations are those of the result.",
            tuple(_book_faults(round, stored)),
        ),
    )


def verify_file(viewer: User, data: bytes) -> tuple[Record, tuple[Check, ...]]:
    """Check a record from outside, and compare it with this market's round of the same number."""
    require_overseer(viewer)
    given, claimed = read_record(data)
    ours = cleared_rounds(viewer).filter(pk=given.round_id).first()
    return given, (*verify(given, claimed), *([check_published(given, ours.digest)] if ours else []))


def _chain_faults(round: Round) -> Iterator[str]:
    before = live_rounds().filter(status=Round.Status.CLEARED, pk__lt=round.pk).first()
    if round.previous_digest != (before.digest if before else ""):
        yield f"It does not follow {str(before).lower()}." if before else "The round before it is missing."


def _book_faults(round: Round, stored: Record) -> Iterator[str]:
    result = stored.result
    charged = dict(round.ledger.filter(kind=LedgerEntry.Kind.CHARGE).values_list("operator__code", "amount"))
    for operator in sorted(charged.keys() | result.payments.keys()):
        if (entered := charged.get(operator, 0)) != (due := result.payments.get(operator, 0)):
            yield f"The ledger charges {operator} {entered}, and the result says {due}."
    if round.gap != (gap := None if result.welfare_bound is None else to_cents(result.gap)):
        yield f"The round shows a gap of {round.gap}, and the result says {gap}."
    reserved = {
        name: str(number)
        for name, number in round.reservations.values_list("aircraft__registration", "route__number")
    }
    for name in sorted(reserved.keys() | result.allocation.keys()):
        if reserved.get(name) != result.allocation.get(name):
            yield f"The reservation of {name} is not the route that the result grants."
