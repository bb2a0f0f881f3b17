"""`vertiport serve` takes over the database of each release, and goes on clearing."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import psycopg
import pytest

from tests.deployment.stack import Stack, served, wait_for
from tests.deployment.visitor import Visitor
from tests.promises.pin import RELEASED

pytestmark = pytest.mark.deployment

TOKENS = """
import json
from django.utils import timezone
from auctions.services.accounts.tokens import create_token
print(json.dumps({u.username: create_token(u, "test", now=timezone.now())[1] for u in User.objects.all()}))
"""


def restore(stack, release):
    """A release is pinned as a dump of SQLite. PostgreSQL gets its migrations, and then its rows."""
    (stack.folder / "data").mkdir()
    with closing(sqlite3.connect(stack.folder / "data/market.sqlite3")) as dump:
        dump.executescript((release / "database.sql").read_text(encoding="utf-8"))
        if stack.embedded:
            return
        stack.start("redis")
        stack.start_empty_database()
        (last,) = dump.execute("select max(name) from django_migrations where app = 'auctions'").fetchone()
        stack.run("vertiport", "migrate", "auctions", last)
        tables = dump.execute("select name from sqlite_master where type = 'table' and name like 'auctions%'")
        with psycopg.connect(
            stack.environment("migrate")["DATABASE_URL"], options="-c timezone=UTC"
        ) as server:
            for (table,) in tables.fetchall():
                rows = dump.execute(f"select * from {table}")
                names = [f'"{column[0]}"' for column in rows.description]
                with server.cursor().copy(f"copy {table} ({', '.join(names)}) from stdin") as copy:
                    for row in rows:
                        copy.write_row(row)
                if '"id"' in names:
                    server.execute(
                        f"select setval(pg_get_serial_sequence('{table}', 'id'), max(id)) from {table}"
                    )


@pytest.mark.parametrize("embedded", [True, False], ids=["sqlite", "postgresql"])
@pytest.mark.parametrize("release", sorted(RELEASED.iterdir()), ids=lambda folder: folder.name)
def test_a_released_database_upgrades_and_goes_on_clearing(release, embedded):
    with Stack(embedded=embedded) as stack:
        restore(stack, release)
        with served(["vertiport", "serve"], stack.folder, stack.environment("migrate")) as (port, welcome):
            assert "/start/" not in welcome
            tokens = json.loads(stack.run("vertiport", "shell", "-v0", "-c", TOKENS).stdout)
            users = {
                name: Visitor(f"http://127.0.0.1:{port}", stack.browser(t)) for name, t in tokens.items()
            }
            number = clear_a_contest(users["administrator"], users["owner"], users["rival"])
            [charge] = users["owner"].api("GET", f"ledger/?round={number}")["results"]
            assert Decimal(charge["amount"]) == 70
        for record in release.glob("record-*.json"):
            again = stack.run("vertiport", "export_round", record.stem.removeprefix("record-")).stdout
            assert json.loads(again)["digest"] == json.loads(record.read_bytes())["digest"]
        (stack.folder / "new.json").write_text(stack.run("vertiport", "export_round", str(number)).stdout)
        assert "is verified" in stack.run("vertiport", "verify_round", "new.json", "--resolve").stdout


def clear_a_contest(administrator, owner, rival):
    """A1 and B2 want Quay's one landing. The round that the release left open is long overdue, and fails."""
    wait_for("the old round to end", lambda: not administrator.api("GET", "rounds/?status=open")["results"])
    wait_for("its failure", lambda: administrator.api("GET", "rounds/?status=failed")["results"])
    round = administrator.api(
        "POST", "rounds/", closes_at=(datetime.now(UTC) + timedelta(minutes=10)).isoformat()
    )
    path, leaves = f"rounds/{round['id']}/", datetime.fromisoformat(round["starts_at"])
    leg = {"destination": "QUAY", "departs_at": leaves.isoformat()}
    leg["arrives_at"] = (leaves + timedelta(minutes=10)).isoformat()
    for user, aircraft, bid in ((owner, "A1", "120"), (rival, "B2", "70")):
        user.api("POST", path + "menus/", aircraft=aircraft, routes=[{"bid": bid, "legs": [leg]}])
    administrator.api("POST", path + "close/")
    wait_for("the result", lambda: administrator.api("GET", path)["status"] == "cleared")
    return round["id"]
