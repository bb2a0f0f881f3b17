"""Checks a record with no database and no solver. docs/verification.md says what each check can prove."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from auctions.formats.numerals import plain
from auctions.formats.record import Record, digest, digest_of_parts, part_digests
from auctions.formats.record.receipts import receipt
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import CheckError, Result, Status, UnprovenError
from auctions.mechanism.checker import accept, breaches, score, settle, settle_bounded

UNCHECKED = "This cannot be checked until every allocation is feasible."
PRICED = (Status.OPTIMAL, Status.BOUNDED)


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    proves: str
    """What holds if there is no fault."""
    faults: tuple[str, ...]
    unchecked: tuple[str, ...] = ()
    """The claims that it could neither confirm nor refute."""


def verify(record: Record, claimed_digest: str) -> tuple[Check, ...]:
    case, result = record.case, record.result
    breaches_found = tuple(feasibility_faults(case, result))
    unchecked = (UNCHECKED,) if breaches_found else ()
    checks = (
        Check(
            "Digest",
            "No part of the record has changed since its digest was worked out.",
            tuple(_digest_faults(record, claimed_digest)),
        ),
        Check(
            "Receipts",
            "The round was imported from a file, so it has no receipts and nothing shows who filed its menus."
            if record.imported
            else "Every menu that counted matches a receipt in the published list.",
            tuple(_receipt_faults(record)),
        ),
        Check(
            "Feasibility",
            "The granted allocation and each counterfactual fly only routes on the menus, within all limits.",
            breaches_found,
        ),
        Check(
            "Totals",
            "Welfare, weighted bids and congestion follow from the granted allocation.",
            unchecked or tuple(_total_faults(case, result)),
        ),
        Check(
            "Charges",
            "Each charge follows, to the cent, from the granted allocation and the operator's counterfactual."
            if result.status in PRICED
            else "The result is not a proven optimum, and nobody is charged.",
            unchecked or tuple(_charge_faults(case, result)),
        ),
    )
    claims_bounds = (
        result.status is Status.BOUNDED
        or result.welfare_bound is not None
        or result.counterfactual_bounds
        or result.charge_ranges
    )
    if not claims_bounds:
        return checks
    gap = Check(
        "Gap",
        "The welfare is within the allowed gap of its stated bound, nothing in the record beats a bound, "
        "and the range of each exact charge follows from the bounds. Only solving again tests the bounds.",
        unchecked or tuple(_gap_faults(record)),
    )
    return (*checks, gap)


def needs_a_solver(result: Result) -> str | None:
    """The claim of a result that `verify` cannot check."""
    return {
        Status.OPTIMAL: "that no better allocation exists",
        Status.BOUNDED: "that the stated bounds are true, on which the gap and the ranges rest",
    }.get(result.status)


def check_published(record: Record, published: str) -> Check:
    """Compare with a digest from outside the file, which someone who edits the file cannot redo."""
    actual = digest(record)
    faults = (
        () if actual == published else (f"The record's digest is {actual}, not the published {published}.",)
    )
    return Check("Published digest", "This is the record whose digest was published.", faults)


def check_receipt(record: Record, held: str) -> Check:
    """Check that the menu behind a receipt which an operator holds is one that counted."""
    name = f"Receipt {held[:12]}"
    for opening in record.openings:
        aircraft = record.case.aircraft.get(opening.aircraft)
        if aircraft and receipt(record.round_id, aircraft, opening) == held:
            return Check(
                name, f"Version {opening.version} of the menu of aircraft {aircraft.id} counted.", ()
            )
    if held in record.receipts:
        fault = (
            "It is in the published list, but its menu did not count: it was amended, withdrawn or left out."
        )
    else:
        fault = "It is not in the published list of this round."
    return Check(name, "The menu with this receipt counted.", (fault,))


def _digest_faults(record: Record, claimed: str) -> Iterator[str]:
    parts = part_digests(record)
    listed = parts if record.claimed_parts is None else record.claimed_parts
    for name, found in parts.items():
        if name not in listed:
            yield f"Added since the record was sealed: {name}."
        elif listed[name] != found:
            yield f"Changed since the record was sealed: {name}."
    for name in sorted(listed.keys() - parts.keys()):
        yield f"Removed since the record was sealed: {name}."
    if (actual := digest_of_parts(listed)) != claimed:
        yield f"The record claims the digest {claimed}, but its parts give {actual}."


def _receipt_faults(record: Record) -> Iterator[str]:
    if record.imported:
        if record.receipts or record.openings:
            yield "The round is marked as imported, yet it has receipts."
        return
    published = set(record.receipts)
    opened = Counter(opening.aircraft for opening in record.openings)
    for opening in record.openings:
        aircraft = record.case.aircraft.get(opening.aircraft)
        if aircraft is None:
            yield f"A menu was filed for aircraft {opening.aircraft}, which is not in the round."
        elif receipt(record.round_id, aircraft, opening) not in published:
            yield f"The menu of aircraft {aircraft.id} matches no receipt in the published list."
    for key, aircraft in record.case.aircraft.items():
        if opened[key] > 1:
            yield f"Aircraft {key} has {opened[key]} openings, but only one menu can count."
        elif not opened[key] and (aircraft.routes or aircraft.stay_value):
            yield f"The menu of aircraft {key} has no opening, so nothing shows that it was filed."


def feasibility_faults(case: Case, result: Result) -> Iterator[str]:
    for breach in breaches(case, result.allocation):
        yield f"The granted allocation: {breach}."
    for operator, allocation in sorted(result.counterfactuals.items()):
        if operator not in case.operators:
            yield f"{operator} has a counterfactual, but is no operator of this round."
            continue
        for breach in breaches(case, allocation):
            yield f"The counterfactual of {operator}: {breach}."


def _total_faults(case: Case, result: Result) -> Iterator[str]:
    right = score(case, result.allocation)
    for name, stated, actual in (
        ("welfare", result.welfare, right.welfare),
        ("weighted_bids", result.weighted_bids, right.weighted_bids),
        ("congestion", result.congestion, right.congestion),
    ):
        if stated != actual:
            yield f"{name} is given as {plain(stated)}, but the granted allocation gives {plain(actual)}."


def _charge_faults(case: Case, result: Result) -> Iterator[str]:
    right: Mapping[str, object] = dict.fromkeys(case.operators, 0)
    reason = f"a result that is {result.status} charges"
    if result.status in PRICED:
        reason = "the allocations give"
        try:
            right = settle(case, result.allocation, result.counterfactuals).payments
        except CheckError as error:
            yield str(error)
            return
    for operator in sorted(right.keys() | result.payments.keys()):
        if operator not in right:
            yield f"{operator} is charged, but is no operator of this round."
        elif operator not in result.payments:
            yield f"The charge of operator {operator} is missing."
        elif result.payments[operator] != right[operator]:
            charged = result.payments[operator]
            yield f"The charge of operator {operator} is {charged:f}, but {reason} {right[operator]}."


def _gap_faults(record: Record) -> Iterator[str]:
    stated = record.result
    if stated.status is not Status.BOUNDED:
        yield f"A result that is {stated.status} has no bounds, yet this one states some."
        return
    if stated.welfare_bound is None or record.max_gap is None:
        yield "A bounded result needs a bound on its welfare, and the gap that was allowed."
        return
    bounds = stated.welfare_bound, stated.counterfactual_bounds
    try:
        right = settle_bounded(record.case, stated.allocation, stated.counterfactuals, *bounds)
        accept(right, record.max_gap)
    except CheckError as error:
        yield str(error)
        return
    except UnprovenError:
        yield f"The gap is {plain(right.gap)}, more than the {plain(100 * record.max_gap)}% that was allowed."
    for operator in sorted(right.charge_ranges.keys() | stated.charge_ranges.keys()):
        given, due = (_span(result.charge_ranges.get(operator)) for result in (stated, right))
        if given != due:
            yield f"The range of the charge of operator {operator} is {given}, but the bounds give {due}."


def _span(ends: tuple[Decimal, Decimal] | None) -> str:
    return " to ".join(map(plain, ends)) if ends else "none"
