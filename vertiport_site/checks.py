"""What is checked before a production server starts."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from django.conf import settings
from django.core import checks
from django.db import Error as DatabaseError
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor

logger = logging.getLogger(__name__)


def no_demo(databases: Sequence[str] | None = None, **kwargs: Any) -> list[checks.CheckMessage]:
    """A database check, so `migrate` runs it too."""
    from auctions.models.accounts import DEMO_PREFIX, User

    if not settings.PRODUCTION or not databases:
        return []
    if User._meta.db_table not in connection.introspection.table_names():
        return []
    if not User.objects.filter(username__startswith=DEMO_PREFIX).exists():
        return []
    return [
        checks.Error(
            f'This database holds the demo: it has users whose names start with "{DEMO_PREFIX}".',
            hint="Point DATABASE_URL at an empty database.",
            id="vertiport.E001",
        )
    ]


def solver_is_installed(**kwargs: Any) -> list[checks.CheckMessage]:
    import pulp  # here, so that other commands need no solver

    available = pulp.listSolvers(onlyAvailable=True)
    if settings.VERTIPORT_PULP_SOLVER in available:
        return []
    return [
        checks.Error(
            f"VERTIPORT_PULP_SOLVER is {settings.VERTIPORT_PULP_SOLVER!r}, which is not installed.",
            hint=f"Choose from {', '.join(available)}.",
            id="vertiport.E002",
        )
    ]


def tiles_can_be_read(**kwargs: Any) -> list[checks.CheckMessage]:
    """Only a warning, since the market runs as well on the built-in map."""
    from auctions.formats.errors import FormatError
    from frontend.maps.ground import tile_file

    try:
        tile_file()
    except FormatError as error:
        hint = "Name an MBTiles file of pictures. Until then, maps show no streets."
        return [checks.Warning(f"VERTIPORT_TILES is of no use. {error}.", hint=hint, id="vertiport.W001")]
    return []


def refuse_unsound_start(**kwargs: Any) -> None:
    """Gunicorn and Celery do not heed Django's checks by themselves."""
    if not settings.PRODUCTION:
        return
    try:
        errors = [str(message) for message in _start_up_messages() if message.is_serious()]
    except DatabaseError as error:
        errors = [f"The database does not answer: {error} HINT: Check DATABASE_URL, and that it is up."]
    finally:
        connections.close_all()  # the process is about to fork
    if errors:
        logger.critical("Production refuses to start. %s", " ".join(" ".join(errors).split()))
        raise SystemExit(1)


def _start_up_messages() -> Iterator[checks.CheckMessage]:
    yield from checks.run_checks(include_deployment_checks=True, databases=["default"])
    migrations = MigrationExecutor(connection)
    if migrations.migration_plan(migrations.loader.graph.leaf_nodes()):
        yield checks.Error(
            "The database is behind this version.", hint="Run `vertiport migrate`.", id="vertiport.E003"
        )
