"""What a release stored opens whole."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from auctions.models import Disruption, LedgerEntry
from tests.promises import market
from tests.promises.pin import RELEASED

UPGRADE = """
import sys, django
from django.apps import apps
from django.core.management import call_command

django.setup()
call_command("migrate", verbosity=0)
for model in apps.get_app_config("auctions").get_models():
    list(model._base_manager.all())
for name in sys.argv[1:]:
    with open(name, "w", encoding="utf-8") as record:
        call_command("export_round", name.rpartition("-")[2].removesuffix(".json"), stdout=record)

from auctions.services.answers import tallies

tallies.catch_up()
"""


@pytest.fixture(scope="module", params=sorted(RELEASED.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def upgraded(release, tmp_path_factory):
    """A folder with the release's database before and after migrating, and its records exported again."""
    folder = tmp_path_factory.mktemp("upgraded")
    for name in ("before", "after"):
        with closing(sqlite3.connect(folder / name)) as database:
            database.executescript((release / "database.sql").read_text(encoding="utf-8"))
    records = [folder / record.name for record in release.glob("record-*.json")]
    settings = {
        "DATABASE_URL": f"sqlite:///{folder / 'after'}",
        "DJANGO_SETTINGS_MODULE": "vertiport_site.settings",
    }
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", UPGRADE, *records], cwd=root, env=os.environ | settings, check=True)
    return folder


def test_every_stored_value_survives_the_migrations(upgraded):
    with (
        closing(sqlite3.connect(upgraded / "before")) as before,
        closing(sqlite3.connect(upgraded / "after")) as after,
    ):
        assert ("refund",) in before.execute("select kind from auctions_ledgerentry")
        tables = before.execute(
            "select name from sqlite_master where type = 'table' and name like 'auctions%'"
        )
        for (table,) in tables.fetchall():
            rows = before.execute(f"select * from {table}")
            # Unqualified, a quoted column that is gone would be read as a string.
            columns = ", ".join(f'{table}."{column[0]}"' for column in rows.description)
            assert set(rows) - set(after.execute(f"select {columns} from {table}")) == set(), table


def test_a_migrated_market_keeps_the_slots_that_its_flights_hold(upgraded):
    with closing(sqlite3.connect(upgraded / "after")) as after:
        assert after.execute("select slots_from_utc from auctions_market").fetchall() == [(1,)]


def test_the_rounds_from_before_the_upgrade_are_in_the_answers(upgraded):
    with closing(sqlite3.connect(upgraded / "after")) as after:
        cleared = (
            "select id, 'done' from auctions_round where status = 'cleared' and not imported order by id"
        )
        tallied = after.execute("select round_id, status from auctions_tally order by 1").fetchall()
        assert tallied == after.execute(cleared).fetchall() != []
        total = "select round(sum(amount), 2) from auctions_{}"
        [takings], [ledger] = (after.execute(total.format(table)) for table in ("takings", "ledgerentry"))
        assert takings == ledger


def test_a_migrated_market_allows_no_gap(upgraded):
    with closing(sqlite3.connect(upgraded / "after")) as after:
        assert after.execute("select max_gap from auctions_market").fetchall() == [(0,)]


def test_the_migrated_rounds_give_the_records_that_the_release_did(release, upgraded):
    records = sorted(release.glob("record-*.json"))
    assert records
    for record in records:
        again = json.loads((upgraded / record.name).read_bytes())
        assert again["digest"] == json.loads(record.read_bytes())["digest"], record.name


@pytest.mark.parametrize(
    "record", sorted(RELEASED.glob("*/record-*.json")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_a_released_record_verifies_and_is_proven_optimal(record):
    digest, output = json.loads(record.read_bytes())["digest"], StringIO()
    call_command("verify_round", record, "--resolve", "--digest", digest, stdout=output)
    assert "PASS  Optimality" in output.getvalue()
    assert "is verified." in output.getvalue()


def test_the_history_for_the_next_release_still_plays(db):
    market.play()
    assert LedgerEntry.objects.filter(kind=LedgerEntry.Kind.REFUND).exists()
    assert Disruption.objects.exists()
