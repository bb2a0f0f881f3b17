"""What the drill and the load run share: joining a stack, and giving a verdict."""

import logging
import os
import signal
import sys

import django


def join(stack):
    """Start the stack's database, and point this process's Django at it. No model can be imported before."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the stack is stopped too
    stack.prepare()
    os.environ.update(stack.environment("migrate"), DJANGO_SETTINGS_MODULE="vertiport_site.settings")
    os.environ["PGAPPNAME"] = "drill"
    django.setup()
    logging.disable(logging.WARNING)


def say(line):
    print(line, flush=True)


def conclude(checks):
    """Print each check with its faults, and exit with an error if there are any."""
    for claim, faults in checks.items():
        say(f"{'FAIL' if faults else 'ok':>4}  {claim}")
        for fault in faults[:10]:
            say(f"        {fault}")
    if any(checks.values()):
        sys.exit(1)
