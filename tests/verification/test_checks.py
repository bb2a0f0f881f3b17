from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.formats import json_text
from auctions.formats.errors import FormatError
from auctions.formats.record import digest, read_record, write_record
from auctions.formats.record.hashing import HEX_DIGEST
from auctions.formats.record.receipts import Opening
from auctions.mechanism.case import Pricing
from auctions.mechanism.case.result import Status
from auctions.mechanism.checker import settle, settle_free
from auctions.mechanism.clearing import Options, clear
from auctions.verification.checks import check_published, check_receipt, verify
from auctions.verification.proof import prove
from tests.formats.samples import GOLDEN, REMOVED, case_of, duel, edited, golden_record, live_record, walk

DOCUMENT = json_text.parse((GOLDEN / "record-1.json").read_text())
WINS = {"A1": "001"}


def failed(record, claimed):
    return {check.name: " ".join(check.faults) for check in verify(record, claimed) if check.faults}


def after_edit(path, value):
    """The faults once the file is edited, with its digests left as they were."""
    try:
        return failed(*read_record(json_text.dumps(edited(DOCUMENT, path, value)).encode()))
    except FormatError as error:
        return {"Reading": str(error)}


def after_forging(record):
    """The faults of a record whose forger has worked out every digest again."""
    return failed(*read_record(write_record(record).encode()))


def honest(case=None):
    case = case or case_of(duel())
    return live_record(case, settle(case, WINS, {"A": {"B1": "001"}, "B": WINS}))


def with_result(record, **changes):
    return replace(record, result=replace(record.result, **changes))


def other_values(value):
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | Decimal):
        return [value + 1, value - 1] if isinstance(value, int) else [value + Decimal("0.01")]
    if isinstance(value, str):
        return ["0" * 64] if HEX_DIGEST.fullmatch(value) else [value + "x", "Q" if value == "P" else "P"]
    return [1, "001", "P"]


def test_an_honest_record_passes():
    assert failed(*read_record((GOLDEN / "record-1.json").read_bytes())) == {}
    assert failed(honest(), digest(honest())) == {}


def test_changing_any_one_value_is_caught():
    leaves = [(path, value) for path, value in walk(DOCUMENT) if not isinstance(value, dict | list)]
    assert len(leaves) == 195
    missed = [
        (path, other)
        for path, value in leaves
        for other in other_values(value)
        if not after_edit(path, other)
    ]
    assert missed == []


def test_removing_any_entry_is_caught_unless_it_only_spelt_out_a_default():
    for path, _ in walk(DOCUMENT):
        if not after_edit(path, REMOVED):
            assert (
                read_record(json_text.dumps(edited(DOCUMENT, path, REMOVED)).encode())[0] == golden_record()
            )


@pytest.mark.parametrize(
    ("path", "value", "where"),
    [
        ("case/flights/A1/requests/002/bid", 9, "menu of aircraft A1"),
        ("case/vertiports/P/hold_capacity", 10, "stands at vertiport P"),
        ("case/vertiports/P/landing_capacity", 50, "arrivals at vertiport P"),
        ("case/sectors/S/hold_capacity", 3, "sector S"),
        ("case/fleets/C/rho", 1, "operator C"),
        ("result/allocation/B1", "001", "grant to aircraft B1"),
        ("result/allocation/B1", None, "grant to aircraft B1"),
        ("result/allocation/C1", "001", "grant to aircraft C1"),
        ("result/payments/B", Decimal("6.12"), "charge of operator B"),
        ("previous", "0" * 64, "link to the previous round"),
    ],
)
def test_the_digest_says_which_part_changed_and_names_no_other(path, value, where):
    assert after_edit(path, value)["Digest"].partition(": ")[2] == f"{where}."


def test_a_forger_who_redoes_one_part_is_caught_by_the_digest_above_it():
    forged = json_text.parse(write_record(with_result(golden_record(), seconds=9.0)))
    text = json_text.dumps(forged | {"digest": DOCUMENT["digest"]})
    assert "claims the digest" in failed(*read_record(text.encode()))["Digest"]


def test_a_forged_charge():
    faults = after_forging(with_result(honest(), payments={"A": Decimal("7.01"), "C": Decimal(1)}))
    assert faults == {
        "Charges": "The charge of operator A is 7.01, but the allocations give 7.00. "
        "The charge of operator B is missing. C is charged, but is no operator of this round."
    }


def test_a_forged_total():
    assert after_forging(with_result(honest(), welfare=Decimal(13))) == {
        "Totals": "welfare is given as 13, but the granted allocation gives 12."
    }


def test_a_losing_bid_raised_to_raise_the_price():
    raised = honest(case_of(edited(duel(), "flights/B1/requests/001/bid", 11)))
    assert after_forging(replace(raised, receipts=honest().receipts)) == {
        "Receipts": "The menu of aircraft B1 matches no receipt in the published list."
    }


@pytest.mark.parametrize(
    ("allocation", "cause"),
    [
        (WINS | {"B1": "001"}, "arrivals at Quay"),
        ({"A1": "9"}, "A1 has no route 9"),
        ({"Z": "001"}, "Z is no aircraft"),
    ],
)
def test_a_forged_grant_or_counterfactual(allocation, cause):
    assert cause in after_forging(with_result(honest(), allocation=allocation))["Feasibility"]
    forged = with_result(honest(), counterfactuals={"A": allocation, "B": WINS})
    assert f"counterfactual of A: {cause}" in after_forging(forged)["Feasibility"]
    assert prove(forged, Options()).faults


def test_a_counterfactual_too_many_or_too_few():
    extra = with_result(honest(), counterfactuals={**honest().result.counterfactuals, "Z": {}})
    assert "Z has a counterfactual" in after_forging(extra)["Feasibility"]
    short = with_result(honest(), counterfactuals={"B": WINS})
    assert "one counterfactual for each operator: A" in after_forging(short)["Charges"]
    assert prove(short, Options()).faults == ("The counterfactual of A is missing.",)


def test_a_status_quo_counterfactual_that_flies_the_operators_own_aircraft():
    record = with_result(honest(), counterfactuals={"A": WINS, "B": WINS})
    record = replace(record, case=replace(record.case, pricing=Pricing.STATUS_QUO))
    assert "flies its own aircraft" in after_forging(record)["Charges"]


@pytest.mark.parametrize("status", [Status.UNPROVEN, Status.FIRST_COME])
def test_only_a_proven_result_may_charge(status):
    record = honest()
    assert after_forging(replace(record, result=settle_free(record.case, WINS, status))) == {}
    assert "operator A is 7.00" in after_forging(with_result(record, status=status))["Charges"]


def test_each_menu_of_a_live_round_needs_exactly_one_opening():
    record = honest()
    first, second = record.openings
    for openings, cause in [
        ((first,), "aircraft B1 has no opening"),
        ((first, second, second), "Aircraft B1 has 2 openings"),
        ((first, second, Opening("Z", 1, "s")), "aircraft Z, which is not in the round"),
    ]:
        assert cause in after_forging(replace(record, openings=openings))["Receipts"]
    assert "Receipts" in after_forging(replace(record, round_id=8))


def test_an_imported_round_has_no_receipts():
    assert after_forging(replace(honest(), imported=True, receipts=(), openings=())) == {}
    assert "Receipts" in after_forging(replace(honest(), imported=True))


def test_only_the_published_digest_catches_a_forged_capacity_that_does_not_bind():
    forged = honest(case_of(edited(duel(), "vertiports/Pier/hold_capacity", 6)))
    assert after_forging(forged) == {}
    assert check_published(forged, digest(honest())).faults
    assert not check_published(honest(), digest(honest())).faults


def test_its_owners_receipt_catches_a_menu_that_was_left_out():
    record = honest()
    case = case_of(edited(duel(), "flights/B1/requests", {}))
    result = settle(case, WINS, {"A": {}, "B": WINS})
    forged = replace(record, case=case, result=result, openings=record.openings[:1])
    held = record.receipts[-1]
    assert after_forging(forged) == {}
    assert "did not count" in check_receipt(forged, held).faults[0]
    assert check_receipt(record, held).faults == ()
    assert "not in the published list" in check_receipt(record, "0" * 64).faults[0]


def test_solving_again_catches_a_feasible_allocation_that_is_not_the_best():
    case = case_of(duel())
    forged = live_record(case, settle(case, {"B1": "001"}, {"A": {"B1": "001"}, "B": {}}))
    assert after_forging(forged) == {}
    assert prove(forged, Options()).faults[0] == "The granted allocation has welfare 7, but 12 is possible."


def test_solving_again_catches_a_weak_counterfactual():
    case = case_of(duel())
    forged = live_record(case, settle(case, WINS, {"A": {}, "B": WINS}))
    assert after_forging(forged) == {}
    assert prove(forged, Options()).faults == (
        "The counterfactual of A is not the best, which makes its charge 7.00 too low.",
    )


@pytest.mark.parametrize("pricing", Pricing)
def test_solving_again_accepts_either_winner_of_a_tie(pricing):
    case = replace(case_of(edited(duel(), "flights/B1/requests/001/bid", 12)), pricing=pricing)
    counterfactuals = clear(case).counterfactuals
    for winner in ("A1", "B1"):
        assert (
            prove(live_record(case, settle(case, {winner: "001"}, counterfactuals)), Options()).faults == ()
        )


def test_a_solve_that_fails_proves_nothing():
    assert "Nothing is proven" in prove(honest(), Options("reference", "NoSuchSolver")).faults[0]
