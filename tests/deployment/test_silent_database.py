"""The database backend, against a PostgreSQL of its own that is frozen or slow."""

import time

import psycopg
import pytest
from django.db import OperationalError, connections, transaction
from django.db.utils import ConnectionHandler

from auctions.models import Heartbeat
from tests.deployment.stack import Stack, wait_for
from tests.vertiport_site.loading import settings_for
from vertiport_site.postgresql import base

pytestmark = pytest.mark.deployment


@pytest.fixture(scope="module")
def stack():
    with Stack() as stack:
        stack.start_empty_database()
        stack.in_postgres("psql --username vertiport -c 'CREATE TABLE auctions_heartbeat (process text)'")
        yield stack


@pytest.fixture
def url(stack):
    return stack.environment("web")["DATABASE_URL"]


@pytest.fixture
def database(url, tmp_path, django_db_blocker, monkeypatch):
    """A connection named "own", with production's settings and shorter waits."""
    found = settings_for(tmp_path, DATABASE_URL=f"{url}?connect_timeout=2", VERTIPORT_DATABASE_TIMEOUT="2")
    database = ConnectionHandler(found["DATABASES"]).create_connection("default")
    database.alias, connections["own"] = "own", database
    monkeypatch.setattr(base.DatabaseWrapper, "refused_until", 0.0)
    with django_db_blocker.unblock():
        ask(database, "TRUNCATE auctions_heartbeat")
        yield database
        database.close()
    del connections["own"]


def ask(database, statement):
    with database.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def recover(database):
    """What happens between two requests, tasks or turns of the scheduler."""
    database.close_if_unusable_or_obsolete()
    wait_for("the refusals to end", lambda: time.monotonic() > base.DatabaseWrapper.refused_until)


def test_a_transaction_that_meets_silence_fails_stores_nothing_and_leaves_no_harm(stack, database):
    def write():
        with transaction.atomic("own"):
            ask(database, "INSERT INTO auctions_heartbeat VALUES ('first')")
            with stack.frozen("postgres"):
                ask(database, "INSERT INTO auctions_heartbeat VALUES ('second')")

    with pytest.raises(OperationalError, match="no answer in 2 s"):
        write()
    recover(database)
    assert ask(database, "SELECT * FROM auctions_heartbeat") == []


def test_a_commit_is_not_waited_for_without_end(stack, database):
    database.set_autocommit(False)
    ask(database, "SELECT 1")
    with stack.frozen("postgres"), pytest.raises(OperationalError, match="no answer in 2 s"):
        database.commit()


def test_after_one_request_has_timed_out_those_behind_it_are_refused_at_once(stack, database):
    with stack.frozen("postgres"):
        for cause in ("timeout expired", "a moment ago"):
            database.close_if_unusable_or_obsolete()
            with pytest.raises(OperationalError, match=cause):
                ask(database, "SELECT 1")
    recover(database)
    assert ask(database, "SELECT 1") == [(1,)]


def test_a_kept_connection_that_leads_nowhere_is_replaced_unnoticed(stack, database):
    [(pid,)] = ask(database, "SELECT pg_backend_pid()")
    session = [process for process in stack.family("postgres") if process.pid == pid]
    session[0].suspend()
    try:
        database.close_if_unusable_or_obsolete()
        assert ask(database, "SELECT pg_backend_pid()") != [(pid,)]
    finally:
        session[0].resume()


def test_the_server_drops_a_statement_that_was_given_up(database, url):
    with psycopg.connect(url) as holder, psycopg.connect(url, autocommit=True) as watcher:
        holder.execute("LOCK auctions_heartbeat")
        with pytest.raises(OperationalError):
            ask(database, "INSERT INTO auctions_heartbeat VALUES ('late')")
        waiting = "SELECT FROM pg_locks WHERE NOT granted"
        wait_for("it to end", lambda: not watcher.execute(waiting).rowcount, 20)
    recover(database)
    assert ask(database, "SELECT * FROM auctions_heartbeat") == []


def test_a_migration_may_take_its_time(database):
    database.prepare_database()
    assert ask(database, "SELECT 1 FROM pg_sleep(2.5)") == [(1,)]


def test_rows_are_read_with_no_cursor_that_a_pooler_could_lose(database):
    ask(database, "INSERT INTO auctions_heartbeat VALUES ('first'), ('second')")
    rows = Heartbeat.objects.using("own").values_list("process", flat=True).iterator(chunk_size=1)
    assert next(rows) == "first"
    assert ask(database, "SELECT name FROM pg_cursors") == []
    assert list(rows) == ["second"]
