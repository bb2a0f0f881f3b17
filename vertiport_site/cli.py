"""The `vertiport` command, which manage.py also runs."""

import gc
import os
import sys
from importlib import import_module

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, execute_from_command_line
from django.db import DatabaseError, connection

ASKING_FIRST = (["createsuperuser"], ["dumpdata"], ["loaddata"])
"""They would prompt before they fail, or word the database's error themselves."""


def main() -> None:
    # A first `migrate` makes thousands of classes, which the collector would keep going over.
    gc.set_threshold(20_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vertiport_site.settings")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:  # Django would bury it in a traceback, or under "Unknown command"
        sys.exit(str(error))
    if sys.argv[1:2] in ASKING_FIRST and not {"-h", "--help"} & set(sys.argv):
        django.setup()
        _explain_database()
    try:
        execute_from_command_line(sys.argv)
    except DatabaseError:
        if sys.argv[1:2] not in (["migrate"], ["serve"], ["demo"]):  # which may fail half migrated
            _explain_database()
        raise


def _explain_database() -> None:
    """Exit with what to do if it is out of reach or unmigrated. Django's own commands do not look."""
    from auctions.management.site import require_database

    connection.close()
    try:
        require_database()
    except CommandError as error:
        sys.exit(str(error))
