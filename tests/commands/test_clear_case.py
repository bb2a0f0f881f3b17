import io
import json
from decimal import Decimal
from unittest import mock

import pytest
from django.core.management import CommandError, call_command

from auctions.management.commands import clear_case
from auctions.mechanism.case.result import Finding, UnprovenError
from auctions.mechanism.clearing import Options, auction
from tests.formats.samples import duel, edited, encoded, named


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def run(tmp_path):
    def run(document, *flags, stderr=None):
        path = tmp_path / "case.json"
        path.write_bytes(encoded(document))
        out = io.StringIO()
        call_command("clear_case", str(path), *flags, stdout=out, stderr=stderr)
        return json.loads(out.getvalue()) if "--json" in flags else out.getvalue()

    return run


@pytest.mark.parametrize("flags", [(), ("--engine", "reference"), ("--workers", "2"), ("--time-limit", "60")])
def test_json(run, flags):
    result = run(edited(duel(), "routes", []), "--json", *flags)
    assert result["status"] == "optimal"
    assert (result["welfare"], result["weighted_bids"], result["congestion"]) == (12, 12, 0)
    assert result["allocation"] == {"A1": "001", "B1": None}
    assert result["payments"] == {"A": 7, "B": 0}
    assert "routes" in result["warnings"][0]
    assert result["seconds"] > 0


def test_tables(run):
    lines = [line.split() for line in run(duel()).splitlines()]
    assert ["A1", "A", "001", "1", "Pier", "1", "Quay", "2"] in lines
    assert ["A", "1", "1", "1", "12.00", "7.00"] in lines


def test_a_round_with_no_aircraft(run):
    assert "Nobody flies" in run(duel() | {"flights": {}, "fleets": {}})


@pytest.mark.parametrize(
    ("name", "printed"),
    [("[red]x[/red]", "[red]x[/red]"), (":smile:", ":smile:"), ("a\x1b[2J\nb", r"a\x1b[2J\nb")],
)
def test_names_stay_text(run, name, printed):
    assert run(named(name)).count(printed) == 4


def test_lambda_overrides_the_file(run):
    document = edited(duel(), "congestion_params", {"lambda": 100, "C_arrival": [0, 1]})
    assert run(document, "--json")["welfare"] == 0
    assert run(document, "--json", "--lambda", "0.5")["welfare"] == 11.5
    assert run(document, "--json", "--lambda", "0")["welfare"] == 12


def test_pricing_overrides_the_file(run):
    """With no bid, A would make way for B under the paper's rule, so it pays for staying."""
    document = edited(duel(), "vertiports/Quay/hold_capacity", 1)
    document["flights"]["A1"] = {
        "origin_vertiport_id": "Quay",
        "requests": {
            "000": {"destination_vertiport_id": "Quay", "request_departure_time": 0, "bid": 20},
            "001": document["flights"]["A1"]["requests"]["001"] | {"destination_vertiport_id": "Pier"},
        },
    }
    assert run(document, "--json")["payments"]["A"] == 7
    assert run(document, "--json", "--pricing", "status-quo")["payments"]["A"] == 0


def test_the_seed_decides_a_tie(run):
    tie = edited(duel(), "flights/B1/requests/001/bid", 12)
    assert {run(tie, "--json", "--seed", str(seed))["allocation"]["A1"] for seed in range(8)} == {"001", None}


def test_first_come_first_served(run):
    result = run(edited(duel(), "flights/A1/appearance_time", 1), "--json", "--method", "fcfs")
    assert (result["allocation"], result["payments"]) == ({"A1": None, "B1": "001"}, {"A": 0, "B": 0})


def test_the_settings_choose_the_engine_and_the_solver(run, settings):
    settings.VERTIPORT_ENGINE, settings.VERTIPORT_PULP_SOLVER = "reference", "HiGHS"
    with mock.patch.object(clear_case, "clear", wraps=clear_case.clear) as clear:
        run(duel(), "--time-limit", "30")
    assert clear.call_args.args[1] == Options("reference", "HiGHS", 30)


def test_write_model(run, tmp_path):
    assert run(duel(), "--json", "--write-model", str(tmp_path / "round.lp"))["welfare"] == 12
    assert "Maximize" in (tmp_path / "round.lp").read_text()


def test_progress_is_drawn_only_on_a_terminal(run, capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    run(duel(), "--json")
    assert capsys.readouterr().err == ""
    run(duel(), "--json", stderr=Terminal())
    assert "3/3" in capsys.readouterr().err


def test_an_unproven_solve_gives_no_result(run):
    failure = mock.patch.object(clear_case, "clear", side_effect=UnprovenError("Time ran out."))
    with failure, pytest.raises(CommandError, match="has no result: Time ran out"):
        run(duel(), "--json")


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--lambda=-1", "--lambda: must be at least 0"),
        ("--lambda=nan", '--lambda: "nan" is not a number'),
        ("--seed=1.5", "--seed: must be a whole number"),
        ("--workers=0", "--workers: must be from 1 to"),
        ("--time-limit=0", "seconds above 0"),
        ("--time-limit=nan", "seconds above 0"),
        ("--pricing=first-price", "invalid choice"),
        ("--write-model=round.txt", "must end in .lp or .mps"),
        ("--write-model=/no/such/folder/round.lp", "cannot be written"),
    ],
)
def test_bad_flags(run, flag, message):
    with pytest.raises(CommandError, match=message):
        run(duel(), flag)


def test_bad_files(run, tmp_path):
    with pytest.raises(CommandError, match="aircraft A1, route 001, bid: must be at least 0"):
        run(edited(duel(), "flights/A1/requests/001/bid", -1))
    for path in (tmp_path, tmp_path / "missing.json"):
        with pytest.raises(CommandError, match="cannot be read"):
            call_command("clear_case", str(path))


def test_a_bounded_result_gives_its_gap_and_the_range_of_each_charge(run, monkeypatch):
    findings = [Finding(None, {"A1": "001"}, Decimal(3)), Finding("A", {"B1": "001"}, Decimal(1))]
    monkeypatch.setattr(auction, "find", lambda *_, **__: findings)
    flags = ("--time-limit", "1", "--max-gap")
    result = run(duel(), "--json", *flags, "0.2")
    assert (result["status"], result["welfare_bound"], result["charge_ranges"]["A"]) == (
        "bounded",
        15,
        [4, 8],
    )
    printed = run(duel(), *flags, "0.2")
    assert ["A", "1", "1", "1", "12.00", "7.00", "4.00", "8.00"] in map(str.split, printed.splitlines())
    assert "more than 3.00 above" in printed
    with pytest.raises(CommandError, match="within 10% of the best"):
        run(duel(), *flags, "0.1")


@pytest.mark.parametrize("share", ["2", "-0.1", "2%", "nan", ""])
def test_a_gap_that_is_no_share_is_refused(run, share):
    with pytest.raises(CommandError, match="--max-gap: must be a share"):
        run(duel(), f"--max-gap={share}")
