import os
import random
import subprocess
import sys
import tempfile
from argparse import SUPPRESS, ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone

from auctions.demo import bay
from auctions.demo.simulation import by_auction, by_first_come, run_rounds, share_by_hour, welfare_added
from auctions.management.terminal import show, solving, table, text
from auctions.mechanism.case.money import to_cents
from auctions.models import Round, User

COUNTS, MONEY = ("rounds", "failed", "requests", "granted"), ("revenue", "welfare", "first come")
HEADER = ("hour", *COUNTS, *MONEY)
LEGEND = "The last column is the welfare of first come, first served on the same trips."
MINUTE = timedelta(minutes=1)


class Command(BaseCommand):
    help = "Run yesterday's rounds of the demo market on generated demand, in a database of its own."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--start", type=int, choices=range(24), default=0, metavar="HOUR", help="default: 0"
        )
        parser.add_argument(
            "--hours", type=int, choices=range(1, 25), metavar="N", help="default: until midnight"
        )
        parser.add_argument("--seed", type=int, default=0, help="of the demand; default: 0")
        parser.add_argument(
            "--keep", type=Path, metavar="DIR", help="a new folder that keeps the day, for `demo`"
        )
        parser.add_argument("--isolated", action="store_true", help=SUPPRESS)

    def handle(
        self, *args: Any, start: int, hours: int | None, seed: int, keep: Path | None, **options: Any
    ) -> None:
        hours = hours or 24 - start
        if start + hours > 24:
            raise CommandError("--start and --hours reach past midnight.")
        if options["isolated"]:
            self._simulate(start, hours, seed)
            return
        if keep and keep.exists() and (not keep.is_dir() or any(keep.iterdir())):
            raise CommandError(f"{keep} is in use. Name a new folder.")
        with tempfile.TemporaryDirectory() as scratch:
            _run_apart(keep or Path(scratch), f"--start={start}", f"--hours={hours}", f"--seed={seed}")
        if keep:
            self.stdout.write(f"To replay the day: VERTIPORT_DATA_DIR={keep} vertiport demo")

    def _simulate(self, start_hour: int, hours: int, seed: int) -> None:
        call_command("migrate", verbosity=0)
        if User.objects.exists():
            raise CommandError("A simulation needs an empty database.")
        zone = ZoneInfo(str(bay.SETTINGS["time_zone"]))
        midnight = datetime.combine(timezone.localdate(timezone=zone) - timedelta(days=1), time(), zone)
        start, end = (
            (midnight + timedelta(hours=hour)).astimezone(UTC) for hour in (start_hour, start_hour + hours)
        )
        bay.build(start)
        runs = []
        with solving(self.stderr) as progress:
            for number, clear in enumerate((by_first_come, by_auction)):
                runs.append(hours_of := defaultdict[str, Counter[str]](Counter))
                # The comparison has a day of its own, with the same trips, and leaves nothing behind.
                with _undone() if clear is by_first_come else nullcontext():
                    for round in run_rounds(start, end, random.Random(seed), share_by_hour, clear):
                        hours_of[f"{round.opened_at.astimezone(zone):%H:00 %Z}"].update(_figures(round))
                        progress(
                            (round.closes_at - start + number * (end - start)) // MINUTE,
                            2 * (end - start) // MINUTE,
                        )
        first_come, auction = runs
        for hour, figures in auction.items():
            figures["first come"] = first_come[hour]["welfare"]
        rows = [_row(hour, [figures]) for hour, figures in auction.items()]
        title = f"{bay.SETTINGS['name']}, {midnight:%d %B %Y}"
        show(self.stdout, table(title, HEADER, [*rows, _row("all", auction.values())]), text(LEGEND))


@contextmanager
def _undone() -> Iterator[None]:
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _run_apart(folder: Path, *arguments: str) -> None:
    """A made-up clock must never touch a live market, so another process gets its own database."""
    embedded = {"DATABASE_URL": "", "REDIS_URL": "", "EMAIL_HOST": "", "VERTIPORT_ENV": "local"}
    environment = {**os.environ, **embedded, "VERTIPORT_DATA_DIR": str(folder)}
    command = [sys.executable, "-m", "django", "simulate", "--settings=vertiport_site.settings", "--isolated"]
    if status := subprocess.run([*command, *arguments], env=environment, check=False).returncode:
        raise CommandError("The simulation did not finish.", returncode=status)


def _figures(round: Round) -> dict[str, int]:
    """Money is in cents."""
    if round.status != Round.Status.CLEARED:
        return {"rounds": 1, "failed": 1}
    money = {"revenue": round.outcome.revenue, "welfare": welfare_added(round)}
    counts = {"rounds": 1, "requests": round.outcome.requests, "granted": round.flights}
    return counts | {name: int(100 * to_cents(amount)) for name, amount in money.items()}


def _row(label: str, hours: Collection[Counter[str]]) -> list[Any]:
    totals = {name: sum(figures[name] for figures in hours) for name in (*COUNTS, *MONEY)}
    return [label, *(totals[name] for name in COUNTS), *(Decimal(totals[name]).scaleb(-2) for name in MONEY)]
