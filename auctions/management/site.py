"""What the commands that work on the market's database share."""

import os
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor


def require_connection() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise CommandError(f"The database cannot be reached: {error}") from None


def require_database() -> None:
    require_connection()
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        state = "is behind this version" if executor.loader.applied_migrations else "is not set up"
        raise CommandError(
            f"The database {state}. Run `vertiport migrate` first, or `vertiport serve`, which does that too."
        )


def address_file() -> Path:
    """`serve` and `demo` say here which port they are on."""
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    return Path(settings.DATA_DIR) / "address"


def site_address() -> str:
    if "VERTIPORT_URL" not in os.environ and address_file().exists():
        return address_file().read_text()
    return str(settings.VERTIPORT_URL)
