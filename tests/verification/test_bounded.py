"""The record of a bounded round, in which every bound is 1 above what was found."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import call_command

from auctions.formats import json_text
from auctions.formats.record import digest, read_record, write_record
from auctions.mechanism.case.result import Status
from auctions.mechanism.checker import assemble, settle_bounded
from auctions.mechanism.clearing import Options, find
from auctions.verification import proof
from tests.formats.samples import case_of, duel, edited, live_record
from tests.verification.test_checks import after_forging, failed, honest, with_result

CASE = case_of(duel())


def record_of(result):
    return replace(live_record(CASE, result), max_gap=Decimal("0.5"))


@pytest.fixture(scope="module")
def record():
    return record_of(assemble(CASE, [replace(f, gap=Decimal(1)) for f in find(CASE, [None, "A", "B"])]))


def test_only_a_bounded_record_needs_version_2(record):
    assert [json_text.parse(write_record(r))["format_version"] for r in (record, honest())] == [2, 1]
    assert read_record(write_record(record).encode()) == (record, digest(record))
    assert after_forging(record) == {}


@pytest.mark.parametrize(
    ("path", "part"),
    [
        (("max_gap",), "allowed gap"),
        (("result", "welfare_bound"), "bound on the welfare"),
        (("result", "counterfactual_bounds", "A"), "bound on the counterfactual of operator A"),
        (("result", "charge_ranges", "B", 1), "range of the charge of operator B"),
    ],
)
def test_the_digest_seals_every_bound(record, path, part):
    document = edited(json_text.parse(write_record(record)), path, Decimal("0.75"))
    faults = failed(*read_record(json_text.dumps(document).encode()))
    assert faults["Digest"] == f"Changed since the record was sealed: {part}."


def test_a_forger_who_seals_it_again_is_caught(record):
    result = record.result
    forgeries = {
        "more than the 1% that was allowed": replace(record, max_gap=Decimal("0.01")),
        "the gap that was allowed": replace(record, max_gap=None),
        "the granted allocation beats it": with_result(record, welfare_bound=result.welfare - 1),
        "one bound for each operator": with_result(record, counterfactual_bounds={}),
        "is none, but the bounds give": with_result(record, charge_ranges={}),
        "optimal has no bounds": with_result(record, status=Status.OPTIMAL),
        "is 0, but the allocations give": with_result(record, payments={"A": Decimal(0), "B": Decimal(0)}),
    }
    for fault, forged in forgeries.items():
        assert fault in " ".join(after_forging(forged).values())


def test_solving_again_confirms_true_bounds_and_refutes_false_ones(record):
    check = proof.prove(record, Options())
    assert (check.name, check.faults, check.unchecked) == ("Bounds", (), ())
    nothing = settle_bounded(CASE, {}, {"A": {}, "B": {}}, Decimal(0), dict.fromkeys("AB", Decimal(0)))
    assert after_forging(record_of(nothing)) == {}
    faults = proof.prove(record_of(nothing), Options()).faults
    assert [fault.partition(",")[0].removeprefix("The bound on the ") for fault in faults] == [
        "welfare",
        "counterfactual of A",
        "counterfactual of B",
    ]


def test_the_command_says_which_claims_it_did_not_check(record, tmp_path, monkeypatch):
    def printed(*flags):
        (tmp_path / "record.json").write_text(write_record(record))
        call_command("verify_round", tmp_path / "record.json", *flags, stdout=(out := io.StringIO()))
        return out.getvalue()

    assert "PASS  Gap" in (output := printed())
    assert "Not checked: that the stated bounds are true" in output
    assert "PASS  Bounds" in (output := printed("--resolve", "--digest", digest(record)))
    assert "Not checked" not in output
    monkeypatch.setattr(proof, "find", lambda *args, **more: [])
    assert "OPEN  Bounds" in (output := printed("--resolve"))
    assert "0 of the 3 bounds are confirmed" in output
    assert "Not checked: the bounds that are left open" in output
