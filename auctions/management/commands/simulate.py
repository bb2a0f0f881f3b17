import os
import random
import subprocess
import sys
import tempfile
from argparse import SUPPRESS, ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import astuple
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import mean
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone

from auctions.demo import bay, tactics
from auctions.demo.simulation import by_auction, by_first_come, run_rounds, share_by_hour, welfare_added
from auctions.management.terminal import show, solving, table, text
from auctions.mechanism.case.money import to_cents
from auctions.models import Round, User

COUNTS, MONEY = ("rounds", "failed", "requests", "granted"), ("revenue", "welfare", "first come")
HEADER = ("hour", *COUNTS, *MONEY)
LEGEND = "The last column is the welfare of first come, first served on the same trips."
TACTICS_HEADER = (
    "fees",
    "tactic",
    "profit",
    "gain",
    "least",
    "most",
    "welfare",
    "flown",
    "charges",
    "fees paid",
)
TACTICS_LEGEND = (
    f"Means over the seeds. Profit is {bay.OPERATORS[tactics.PLAYER][0]}'s, and gain is over being honest. "
    "The rest is of all operators."
)
MINUTE, ZONE = timedelta(minutes=1), ZoneInfo(str(bay.SETTINGS["time_zone"]))


class Command(BaseCommand):
    help = "Run yesterday's rounds of the demo market on generated demand, in a database of its own."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--start", type=int, choices=range(24), metavar="HOUR", help="default: 0")
        parser.add_argument(
            "--hours", type=int, choices=range(1, 25), metavar="N", help="default: until midnight"
        )
        parser.add_argument("--seed", type=int, default=0, help="of the demand; default: 0")
        parser.add_argument(
            "--keep", type=Path, metavar="DIR", help="a new folder that keeps the day, for `demo`"
        )
        parser.add_argument(
            "--tactics",
            type=int,
            choices=range(1, 101),
            metavar="RUNS",
            help="instead, let one operator try to game the market, with and without the demo's fees, "
            "on so many seeds; an hour from 08:00 unless told otherwise",
        )
        parser.add_argument("--isolated", action="store_true", help=SUPPRESS)

    def handle(
        self, *args: Any, start: int | None, hours: int | None, seed: int, keep: Path | None, **options: Any
    ) -> None:
        runs = options.get("tactics")
        start = (8 if runs else 0) if start is None else start
        hours = hours or (1 if runs else 24 - start)
        if runs and keep:
            raise CommandError("--tactics plays the same hours many times, so there is no day to --keep.")
        if start + hours > 24:
            raise CommandError("--start and --hours reach past midnight.")
        if options["isolated"]:
            call_command("migrate", verbosity=0)
            if User.objects.exists():
                raise CommandError("A simulation needs an empty database.")
            if runs:
                self._try_tactics(*_yesterday(start, hours), range(seed, seed + runs), options["verbosity"])
            else:
                self._simulate(*_yesterday(start, hours), seed)
            return
        if keep and keep.exists() and (not keep.is_dir() or any(keep.iterdir())):
            raise CommandError(f"{keep} is in use. Name a new folder.")
        with tempfile.TemporaryDirectory() as scratch:
            given = {"start": start, "hours": hours, "seed": seed, "tactics": runs}
            given["verbosity"] = options["verbosity"]
            _run_apart(keep or Path(scratch), *(f"--{k}={v}" for k, v in given.items() if v is not None))
        if keep:
            self.stdout.write(f"To replay the day: VERTIPORT_DATA_DIR={keep} vertiport demo")

    def _try_tactics(self, start: datetime, end: datetime, seeds: range, verbosity: int) -> None:
        scores = defaultdict[tuple[bool, str], list[tactics.Score]](list)
        with solving(self.stderr) as progress:
            for done, (with_fees, name, score) in enumerate(tactics.compare(start, end, seeds), 1):
                scores[with_fees, name].append(score)
                progress(done, 2 * len(tactics.TACTICS) * len(seeds))
                if verbosity > 1:
                    self.stderr.write(f"{name}, {'with' if with_fees else 'without'} fees: {score}")
        rows = [
            ["demo's" if with_fees else "none", name, *_against(own, scores[with_fees, tactics.Honest.name])]
            for (with_fees, name), own in sorted(scores.items(), key=lambda item: item[0][0])
        ]
        show(self.stdout, table(_title(start), TACTICS_HEADER, rows), text(TACTICS_LEGEND))

    def _simulate(self, start: datetime, end: datetime, seed: int) -> None:
        bay.build(start)
        runs = []
        with solving(self.stderr) as progress:
            for number, clear in enumerate((by_first_come, by_auction)):
                runs.append(hours_of := defaultdict[str, Counter[str]](Counter))
                # The comparison has a day of its own, with the same trips, and leaves nothing behind.
                with _undone() if clear is by_first_come else nullcontext():
                    for round in run_rounds(start, end, random.Random(seed), share_by_hour, clear):
                        hours_of[f"{round.opened_at.astimezone(ZONE):%H:00 %Z}"].update(_figures(round))
                        progress(
                            (round.closes_at - start + number * (end - start)) // MINUTE,
                            2 * (end - start) // MINUTE,
                        )
        first_come, auction = runs
        for hour, figures in auction.items():
            figures["first come"] = first_come[hour]["welfare"]
        rows = [_row(hour, [figures]) for hour, figures in auction.items()]
        show(self.stdout, table(_title(start), HEADER, [*rows, _row("all", auction.values())]), text(LEGEND))


def _yesterday(first: int, hours: int) -> tuple[datetime, datetime]:
    midnight = datetime.combine(timezone.localdate(timezone=ZONE) - timedelta(days=1), time(), ZONE)
    start, end = ((midnight + timedelta(hours=hour)).astimezone(UTC) for hour in (first, first + hours))
    return start, end


def _title(start: datetime) -> str:
    return f"{bay.SETTINGS['name']}, {start.astimezone(ZONE):%d %B %Y}"


def _against(scores: list[tactics.Score], honest: list[tactics.Score]) -> list[Any]:
    gains = [
        100 * (own.profit / usual.profit - 1)
        for own, usual in zip(scores, honest, strict=True)
        if usual.profit > 0
    ]
    profit, *others = (round(mean(column)) for column in zip(*map(astuple, scores), strict=True))
    shown = [f"{gain:+.1f}%" for gain in (mean(gains), min(gains), max(gains))] if gains else []
    return [profit, *(shown if shown and scores is not honest else [None] * 3), *others]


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
