import signal
import socket
import subprocess
import threading
from argparse import ArgumentParser
from collections.abc import Mapping
from http.client import HTTPConnection
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, close_old_connections
from django.utils import timezone

from auctions.demo import processes, seed
from auctions.management.site import demo_address_file
from auctions.services.errors import RefusedError
from auctions.services.rounds.scheduler import keep_time


class Command(BaseCommand):
    help = "Run a made-up San Francisco Bay market on this machine, until Ctrl-C. A restart keeps the data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError("The demo makes accounts of its own, so it does not run in production.")
        _require_free(port)
        stop = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stop.set())
        self._say("Setting up the market …")
        call_command("migrate", verbosity=0)
        try:
            seed.seed(timezone.now())
        except RefusedError as error:
            raise CommandError(error) from None
        keep_time(timezone.now())
        logins, rivals = seed.logins(timezone.now()), seed.Rivals()
        rivals.bid(timezone.now())
        address = f"http://127.0.0.1:{port}"
        demo_address_file().write_text(address)
        with processes.running(port, address) as running:
            while not _answers(port) and _carry_on(running, stop, 0.2):
                pass
            if not stop.is_set():
                self._welcome(address, logins)
            while _carry_on(running, stop, 1):
                try:
                    rivals.bid(timezone.now())
                except DatabaseError as error:
                    self.stderr.write(f"The rivals could not bid: {type(error).__name__}")
                    close_old_connections()
        demo_address_file().unlink(missing_ok=True)
        self._say("Stopped.")

    def _welcome(self, address: str, logins: list[seed.Login]) -> None:
        self._say(f"\nVertiport Exchange is running at {address}/\n")
        self._say(f"  {'role':<15}{'username':<20}password")
        for login in logins:
            self._say(f"  {login.role:<15}{login.username:<20}{login.password or '(you have changed it)'}")
        self._say(
            "\nYour shuttles are flying. Rivals bid about 100 to 350 USD, and a round closes every 3 minutes."
        )
        self._say(f"The data is in {settings.DATA_DIR}. Press Ctrl-C to stop.")

    def _say(self, line: str) -> None:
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
        server.request("GET", "/")
        server.getresponse()
    except OSError:
        return False
    finally:
        server.close()
    return True


def _carry_on(
    running: Mapping[str, "subprocess.Popen[bytes]"], stop: threading.Event, seconds: float
) -> bool:
    if stop.wait(seconds):
        return False
    for name, process in running.items():
        if process.poll() is not None:
            raise CommandError(f"The {name} stopped with status {process.returncode}, so the demo stops too.")
    return True
