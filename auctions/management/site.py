"""What the commands that work on the market's database share."""

import os
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor


def require_database() -> None:
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"The database cannot be reached: {error}") from None
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not set up. Run `make demo` or `vertiport migrate` first.")


def demo_address_file() -> Path:
    """A running demo says here which port it is on."""
    return Path(settings.DATA_DIR) / "demo-address"


def site_address() -> str:
    if "VERTIPORT_URL" not in os.environ and demo_address_file().exists():
        return demo_address_file().read_text()
    return str(settings.VERTIPORT_URL)
