from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from auctions.benchmark.clearing import Run, measure, speedup
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.case.synthetic import SIZES
from auctions.mechanism.clearing import Options

ROUNDS = [*SIZES, *(f"{size}-extended" for size in SIZES)]
ROW = "{:<16}{:>5}{:>10}{:>11}{:>6}{:>14}{:>6}{:>8}"


class Command(BaseCommand):
    help = "Times both engines on generated rounds: processor seconds, peak memory and their ratio."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--rounds",
            nargs="+",
            choices=ROUNDS,
            default=["small", "city", "city-extended", "metro", "region"],
            metavar="SIZE",
            help=f"any of {', '.join(ROUNDS)}",
        )
        parser.add_argument("--seeds", nargs="+", type=int, default=[1], metavar="N")
        parser.add_argument(
            "--compare-up-to",
            choices=SIZES,
            default="city",
            help="the largest size for the reference engine, which takes minutes for metro",
        )
        parser.add_argument("--time-limit", type=float, default=600, metavar="S", help="for each run")

    def handle(self, *args: Any, **options: Any) -> None:
        limit = options["time_limit"]
        self._row("round", "seed", "aircraft", "tuned s", "MB", "reference s", "MB", "ratio")
        for name in options["rounds"]:
            size, _, extended = name.partition("-")
            compared = SIZES[size].aircraft <= SIZES[options["compare_up_to"]].aircraft
            engines = ("tuned", "reference") if compared else ("tuned",)
            for seed in options["seeds"]:
                try:
                    runs = [
                        measure(
                            size, seed, extended=bool(extended), options=Options(engine, time_limit=limit)
                        )
                        for engine in engines
                    ]
                    self._row(name, seed, SIZES[size].aircraft, *_figures(*runs))
                except ClearingError as error:
                    raise CommandError(f"{name}, seed {seed}: {error}") from None

    def _row(self, *cells: object) -> None:
        self.stdout.write(ROW.format(*cells).rstrip())
        self.stdout.flush()


def _figures(tuned: Run, reference: Run | None = None) -> tuple[object, ...]:
    """A run that was stopped unproven gives only a lower bound, marked with >."""
    if reference is None:
        return _seconds(tuned), tuned.megabytes, "", "", ""
    ratio = f"{'' if reference.result else '>'}{speedup(tuned, reference):.0f}" if tuned.result else ""
    return _seconds(tuned), tuned.megabytes, _seconds(reference), reference.megabytes, ratio


def _seconds(run: Run) -> str:
    return f"{'' if run.result else '>'}{run.seconds:.2f}"
