"""The triggers by which the database itself refuses to change or delete a row of the books.

SQLite drops a table's triggers whenever a migration rebuilds it, so `migrate` ends by putting back any that
are missing. A migration that has to change such rows does so within `unguarded`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.signals import post_migrate
from django.dispatch import receiver

TABLES = ("auctions_ledgerentry", "auctions_invoice", "auctions_payment")
REFUSAL = "The ledger, invoices and payments are only ever added to."

_FUNCTION = f"""
CREATE OR REPLACE FUNCTION auctions_refuse_change() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$
"""


def _triggers(vendor: str, table: str) -> dict[str, str]:
    """Their definitions, by name."""
    if vendor == "postgresql":
        refuse = "EXECUTE FUNCTION auctions_refuse_change()"
        return {
            f"{table}_no_change": f"BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW {refuse}",
            f"{table}_no_truncate": f"BEFORE TRUNCATE ON {table} {refuse}",
        }
    refuse = f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
    taken = f"EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id)"
    return {
        f"{table}_no_update": f"BEFORE UPDATE ON {table} {refuse}",
        f"{table}_no_delete": f"BEFORE DELETE ON {table} {refuse}",
        # REPLACE deletes the old row without firing the trigger above.
        f"{table}_no_replace": f"BEFORE INSERT ON {table} WHEN {taken} {refuse}",
    }


def _present(connection: BaseDatabaseWrapper) -> set[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid)")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return {name for (name,) in cursor.fetchall()}


def _set(connection: BaseDatabaseWrapper, *, on: bool) -> None:
    """It touches, and so locks, only the tables that are not yet as wanted."""
    postgresql, present = connection.vendor == "postgresql", _present(connection)
    with connection.cursor() as cursor:
        if not set(TABLES) <= set(connection.introspection.table_names(cursor)):
            return  # migrated only as far as a release without them
        if on and postgresql:
            cursor.execute(_FUNCTION)
        for table in TABLES:
            for name, definition in _triggers(connection.vendor, table).items():
                if on and name not in present:
                    cursor.execute(f"CREATE TRIGGER {name} {definition}")
                elif not on and name in present:
                    cursor.execute(f"DROP TRIGGER {name}" + (f" ON {table}" if postgresql else ""))


def install(apps: Any, schema_editor: Any) -> None:
    _set(schema_editor.connection, on=True)


def remove(apps: Any, schema_editor: Any) -> None:
    _set(schema_editor.connection, on=False)


@receiver(post_migrate)
def _put_back(app_config: Any, using: str, **signal: Any) -> None:
    if app_config.label == "auctions":
        _set(connections[using], on=True)


@contextmanager
def unguarded(database: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """One transaction without the triggers, which no other connection ever sees missing."""
    connection = connections[database]
    with transaction.atomic(database):
        if connection.vendor == "postgresql":
            connection.check_constraints()  # it alters no table whose checks are still deferred
        _set(connection, on=False)
        yield
        _set(connection, on=True)
