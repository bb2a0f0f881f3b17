"""The `vertiport` command, which manage.py also runs."""

import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vertiport_site.settings")
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:  # Django would bury it in a traceback, or under "Unknown command"
        sys.exit(str(error))
    execute_from_command_line(sys.argv)
