"""The database itself refuses to change the books, whatever writes to it."""

from datetime import timedelta
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from auctions.models import LedgerEntry, triggers
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment
from tests.world import World


def keep_books(world):
    world.contest()
    record_payment(None, world.alto, Decimal(5), now=world.now)
    issue_invoices(None, now=world.now + timedelta(days=32))


def rows():
    with connection.cursor() as cursor:
        return [cursor.execute(f"SELECT * FROM {table}") and cursor.fetchall() for table in triggers.TABLES]


def assert_guarded():
    before = rows()
    assert all(before)
    third = "REPLACE INTO {0} SELECT * FROM {0}" if connection.vendor == "sqlite" else "TRUNCATE {0} CASCADE"
    connection.check_constraints()
    for table in triggers.TABLES:
        for statement in ("UPDATE {0} SET operator_id = operator_id", "DELETE FROM {0}", third):
            refused = pytest.raises(IntegrityError, match="only ever added to")
            with refused, transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(statement.format(table))
    assert rows() == before


def test_no_statement_changes_or_deletes_a_row(world):
    keep_books(world)
    assert_guarded()


def test_the_guard_is_back_after_a_failure_without_it(world):
    keep_books(world)
    with pytest.raises(ZeroDivisionError), triggers.unguarded():
        raise ZeroDivisionError
    assert_guarded()


def test_a_rebuilt_table_is_guarded_again_by_the_end_of_migrate_and_flush_still_works(transactional_db):
    keep_books(World())
    old = LedgerEntry._meta.get_field("description")
    new = old.clone()
    new.null, new.model = True, LedgerEntry
    new.set_attributes_from_name("description")
    with connection.schema_editor() as editor:
        editor.alter_field(LedgerEntry, old, new)
        editor.alter_field(LedgerEntry, new, old)
    call_command("migrate", verbosity=0)
    assert_guarded()
    with patch("builtins.input", return_value="no"):
        call_command("flush", verbosity=0)
    assert all(rows())
    call_command("flush", interactive=False, reset_sequences=False, verbosity=0)
    assert not any(rows())
    keep_books(World())
    assert_guarded()
