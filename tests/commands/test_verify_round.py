import io
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from auctions.formats.record import digest, write_record
from auctions.mechanism.checker import settle
from tests.formats.samples import GOLDEN, case_of, duel, golden_record, live_record

RECORD = GOLDEN / "record-1.json"


def passes(path, *flags):
    out = io.StringIO()
    call_command("verify_round", str(path), *flags, stdout=out)
    return out.getvalue()


def fails(path, *flags):
    out = io.StringIO()
    with pytest.raises(CommandError) as caught:
        call_command("verify_round", str(path), *flags, stdout=out)
    assert "is verified" not in out.getvalue()
    return out.getvalue() + str(caught.value)


def test_it_says_what_it_checked_and_what_it_did_not():
    output = passes(RECORD)
    assert (output.count("PASS"), output.count("Not checked")) == (5, 2)
    record = golden_record()
    output = passes(RECORD, "--resolve", "--digest", digest(record).upper(), "--receipt", record.receipts[1])
    assert (output.count("PASS"), output.count("Not checked")) == (8, 0)


def test_a_changed_bid_fails_and_is_named(tmp_path):
    (tmp_path / "r.json").write_text(RECORD.read_text().replace("31.25", "31.26"))
    output = fails(tmp_path / "r.json")
    assert "Changed since the record was sealed: menu of aircraft B1" in output
    assert "Failed: Digest, Receipts" in output


def test_a_resealed_record_fails_against_the_published_digest(tmp_path):
    (tmp_path / "r.json").write_text(write_record(replace(golden_record(), previous="")))
    assert "is verified" in passes(tmp_path / "r.json")
    assert "Failed: Published digest" in fails(tmp_path / "r.json", "--digest", digest(golden_record()))


def test_a_poor_allocation_fails_when_solved_again(tmp_path):
    case = case_of(duel())
    (tmp_path / "r.json").write_text(write_record(live_record(case, settle(case, {}, {"A": {}, "B": {}}))))
    assert "Failed: Optimality" in fails(tmp_path / "r.json", "--resolve")


def test_bad_input():
    assert "this is a case file" in fails(GOLDEN / "case-1.json")
    assert "all 64 characters" in fails(RECORD, "--digest", "0888e3b2")


def test_it_reads_standard_input_and_needs_no_solver():
    script = (
        "import sys; sys.modules.update(pulp=None, highspy=None); from vertiport_site.cli import main; main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "verify_round", "-"],
        input=RECORD.read_bytes(),
        capture_output=True,
        cwd=Path(__file__).parents[2],
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert b"Round 7 is verified" in run.stdout
