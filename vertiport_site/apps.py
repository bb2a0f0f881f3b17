from typing import Any

from django.apps import AppConfig, apps
from django.core.checks import Tags, register
from django.core.management import call_command
from django.db.models.signals import post_migrate

from vertiport_site import checks


class SiteConfig(AppConfig):
    name = "vertiport_site"

    def ready(self) -> None:
        register(checks.no_demo, Tags.database)
        register(checks.tiles_can_be_read)
        register(checks.solver_is_installed, deploy=True)
        # The signal is sent only for applications that have models.
        post_migrate.connect(_create_cache_table, sender=apps.get_app_config("auctions"))


def _create_cache_table(using: str, **kwargs: Any) -> None:
    call_command("createcachetable", database=using, verbosity=0)
