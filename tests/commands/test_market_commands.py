import io
import json
import re
import signal
import socket
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import islice
from urllib.request import urlopen

import psutil
import pytest
from django.core.management import CommandError, call_command

from auctions.demo import tactics
from auctions.formats.case_file import write_case
from auctions.formats.record import read_record
from auctions.management.commands import import_case
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.clearing import clear
from auctions.models import Aircraft, Round
from auctions.verification.checks import verify


def run(*arguments):
    out = io.StringIO()
    call_command(*arguments, stdout=out, stderr=io.StringIO())
    return out.getvalue()


@pytest.fixture
def case_file(tmp_path):
    path = tmp_path / "case.json"
    path.write_text(write_case(make_case("tiny", 3, extended=True)))
    return path


def test_import_case_waits_for_a_worker_and_export_round_gives_a_record_that_verifies(worker, case_file):
    printed = run("import_case", str(case_file))
    assert printed.endswith(f"/replay/rounds/{Round.objects.get().pk}/\n")
    record, digest = read_record(run("export_round", "latest").encode())
    assert record.case == make_case("tiny", 3, extended=True)
    assert record.result.payments == clear(record.case).payments
    assert not any(check.faults for check in verify(record, digest))


def test_import_case_says_when_no_worker_runs(db, case_file, monkeypatch):
    monkeypatch.setattr(import_case, "NO_WORKER_AFTER", timedelta(0))
    with pytest.raises(CommandError, match="is stored, but no worker has taken it"):
        run("import_case", str(case_file))


def test_import_case_stores_nothing_of_a_bad_file(db, case_file):
    case = json.loads(case_file.read_text())
    case["timing_info"]["time_step"] = 0
    case_file.write_text(json.dumps(case))
    with pytest.raises(CommandError, match="time_step"):
        run("import_case", str(case_file))
    assert not Round.objects.exists()


def test_export_round_names_what_is_missing(world):
    round = world.open()
    refusals = {
        "latest": "No round has cleared",
        "0": "no round 0",
        "x": "Give a round's number",
        round.pk: "is open",
    }
    for name, message in refusals.items():
        with pytest.raises(CommandError, match=message):
            run("export_round", str(name))


@pytest.mark.long
def test_simulate_runs_apart_from_the_live_market(world, capfd):
    run("simulate", "--start", "20", "--hours", "1")
    totals = re.search(r"^all +(.*)", capfd.readouterr().out, re.MULTILINE)[1]
    rounds, failed, requests, granted, revenue, welfare, first_come = map(float, totals.split())
    assert (rounds, failed) == (20, 0)
    assert 0 < granted <= requests
    assert 0 < revenue < first_come != welfare
    assert (Round.objects.count(), Aircraft.objects.count()) == (0, 4)


def test_a_tactic_is_set_against_honesty_on_the_same_seed(db, monkeypatch):
    plays = [("honest", 100), ("squat", 110), ("honest", 200), ("squat", 100)]
    scores = [(True, name, tactics.Score(Decimal(profit), 900, 7, 30, 40)) for name, profit in plays]
    monkeypatch.setattr(tactics, "compare", lambda *hours: scores)
    monkeypatch.setattr("auctions.management.commands.simulate.call_command", lambda *args, **options: None)
    call_command("simulate", "--isolated", "--tactics", "2", stdout=(out := io.StringIO()))
    assert "demo's squat 105 -20.0% -50.0% +10.0% 900 7 30 40" in " ".join(out.getvalue().split())
    with pytest.raises(CommandError, match="no day to --keep"):
        run("simulate", "--tactics", "1", "--keep", "nowhere")


@pytest.mark.long
def test_each_tactic_plays_against_the_demos_fees(transactional_db):
    """Whether they pay takes an hour of trips to show, and is `simulate --tactics`'s to measure."""
    start = datetime(2027, 6, 1, 15, tzinfo=UTC)
    plays = islice(tactics.compare(start, start + timedelta(minutes=6), [0]), len(tactics.TACTICS))
    scores = [score for _, _, score in plays]
    assert all(score.flown and score.fees for score in scores)
    assert len({score.fees for score in scores}) == len(scores)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def test_the_demo_leaves_a_real_market_alone(world, monkeypatch):
    monkeypatch.setattr(signal, "signal", lambda *handler: None)
    monkeypatch.setattr("auctions.management.commands.serve.call_command", lambda *args, **options: None)
    with pytest.raises(CommandError, match="holds a real market"):
        run("demo", "--port", str(free_port()))


EMPTY_ANSWERS = """
from django.utils.timezone import now
from auctions.selectors.answers.questions import answer, questions

for user in User.objects.filter(username__in=["demo-regulator", "demo-operator"]):
    for question in questions(user):
        table = answer(user, question.key, now=now()).tables[0]
        if not any(row.get("on_time", True) for row in table.rows):
            print(user, question.key)
"""


@pytest.mark.long
def test_the_demo_starts_stops_with_all_its_processes_and_keeps_its_data(process_environment, tmp_path):
    environment = process_environment | {
        "DATABASE_URL": "",
        "REDIS_URL": "",
        "VERTIPORT_DATA_DIR": str(tmp_path),
    }
    manage, logins = [sys.executable, "-m", "django"], []
    for stop in (signal.SIGTERM, signal.SIGINT):
        port = free_port()
        with subprocess.Popen(
            [*manage, "demo", f"--port={port}"], env=environment, stdout=subprocess.PIPE, text=True
        ) as demo:
            try:
                welcome = "".join(next(demo.stdout) for _ in range(11))
                assert b"Sign in" in urlopen(f"http://127.0.0.1:{port}/").read()
                children = psutil.Process(demo.pid).children(recursive=True)
            finally:
                demo.send_signal(stop)
            assert demo.stdout.read().endswith("Stopped.\n")
        assert demo.returncode == 0
        assert len(children) >= 4
        assert psutil.wait_procs(children, timeout=20)[1] == []
        logins.append(re.findall(r"(demo-\w+) +(\S+)", welcome))
    assert len(logins[0]) == 3
    assert logins[0] == logins[1]
    first = json.loads(subprocess.check_output([*manage, "export_round", "1"], env=environment))
    assert (
        len(first["case"]["vertiports"]),
        len(first["case"]["flights"]),
        len(first["result"]["payments"]),
    ) == (10, 60, 5)
    assert sum(first["result"]["payments"].values()) > 0
    asked = subprocess.check_output(
        [*manage, "shell", "-v0", "-c", EMPTY_ANSWERS], env=environment, text=True
    )
    assert asked.split() == []


def test_import_case_takes_a_gap_and_a_time_limit(db, case_file, monkeypatch):
    monkeypatch.setattr(import_case, "NO_WORKER_AFTER", timedelta(0))
    for flags, message in (
        (("--max-gap", "0.9"), "Give a share from 0 to 0.5"),
        (("--time-limit", "1e99"), "at most 3600 seconds"),
        (("--max-gap", "0.1", "--time-limit", "30"), "no worker has taken it"),
    ):
        with pytest.raises(CommandError, match=message):
            run("import_case", str(case_file), *flags)
    round = Round.objects.get()
    assert (float(round.max_gap), round.deadline - round.closed_at) == (0.1, timedelta(seconds=30))
