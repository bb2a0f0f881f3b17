import os
import signal
import socket
import threading
import time
from argparse import ArgumentParser
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from auctions.management import processes
from auctions.management.site import address_file, require_connection
from auctions.models import User
from auctions.models.accounts import DEMO_PREFIX
from auctions.services.accounts import founding
from vertiport_site import environment as env
from vertiport_site.checks import refuse_unsound_start


class Command(BaseCommand):
    help = "Run the market until Ctrl-C or SIGTERM: its web server, workers and scheduler. It migrates first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if os.name == "nt":
            raise CommandError("The servers do not run on Windows itself. Use WSL 2, as the README explains.")
        _require_free(port)
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stop.set())
        self.say("Setting up the market …")
        require_connection()
        call_command("migrate", verbosity=0)
        refuse_unsound_start()
        self.prepare()
        public = settings.PRODUCTION or env.text("VERTIPORT_URL")
        address = settings.VERTIPORT_URL if public else f"http://127.0.0.1:{port}"
        address_file().write_text(address)
        try:
            with processes.running(port, address) as running:
                self._keep(running, port, address, stop)
        finally:
            address_file().unlink(missing_ok=True)
        self.say("Stopped.")

    def _keep(self, running: processes.Processes, port: int, address: str, stop: threading.Event) -> None:
        while not _answers(port):
            if stop.wait(0.2):
                return
            # What cannot start at all is set up wrongly, and trying again would only hide that.
            if dead := [name for name, process in running.items() if process.poll() is not None]:
                raise CommandError(f"{running.last_words(dead[0])} The market could not start.")
        self.say(f"\nVertiport Exchange is running at {address}/\n")
        self.welcome(address)
        where = f"The data is in {settings.DATA_DIR}. " if connection.vendor == "sqlite" else ""
        self.say(f"{where}Press Ctrl-C to stop.")
        connection.close()
        while not stop.wait(1):
            for news in running.revive(time.monotonic()):
                self.stderr.write(news)
            self.each_second()

    def prepare(self) -> None:
        """Runs once the database is migrated, before any server starts."""

    def welcome(self, address: str) -> None:
        if founding.is_unfounded():
            path = reverse("first-administrator", args=[founding.make_key(timezone.now())])
            self.say(f"Make the first administrator with this link. It works once:\n\n  {address}{path}\n")
        elif User.objects.filter(username__startswith=DEMO_PREFIX).exists():
            self.say("This is the demo's market. For your own, set VERTIPORT_DATA_DIR to an empty folder.")

    def each_second(self) -> None:
        """Runs while the servers do."""

    def say(self, line: str) -> None:
        self.stdout.write(f"{line}\n")
        self.stdout.flush()


def _require_free(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
        if port == 0:
            raise OverflowError
    except (OSError, OverflowError):
        raise CommandError(
            f"Port {port} is not free. Choose another: `--port N`, or `make demo PORT=N`."
        ) from None


def _answers(port: int) -> bool:
    server = HTTPConnection("127.0.0.1", port, timeout=1)
    try:
        server.request("GET", "/healthz")
        server.getresponse()
    except (OSError, HTTPException):
        return False
    finally:
        server.close()
    return True
