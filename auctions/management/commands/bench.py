from argparse import ArgumentParser
from itertools import product
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from auctions.benchmark.clearing import Run, measure, speedup
from auctions.benchmark.hard_rounds import measure_hard, shortfall
from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.case.synthetic import SIZES
from auctions.mechanism.clearing import Options

ROUNDS = [*SIZES, *(f"{size}-{kind}" for kind in ("extended", "hard") for size in SIZES)]
ROW = "{:<16}{:>5}{:>10}{:>11}{:>6}{:>14}{:>6}{:>8}"
HEADER = ("tuned s", "MB", "reference s", "MB", "ratio")
HARD_ROW = "{:<16}{:>5}{:>10}{:>10}{:>10}{:>6}{:>8}{:>24}{:>8}"
HARD_HEADER = ("status", "tuned s", "MB", "gap", "HiGHS's allocation s", "gap")


class Command(BaseCommand):
    help = "Times both engines on generated rounds, and the tuned one beside HiGHS's own MIP on hard rounds."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--rounds",
            nargs="+",
            choices=ROUNDS,
            default=["small", "city", "city-extended", "metro", "region", "city-hard", "metro-hard"],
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
        parser.add_argument("--time-limit", type=float, default=600, metavar="S", help="for each exact run")
        parser.add_argument("--deadline", type=float, default=60, metavar="S", help="for each hard run")

    def handle(self, *args: Any, **options: Any) -> None:
        hard = [name for name in options["rounds"] if name.endswith("-hard")]
        tables = (
            (ROW, HEADER, [name for name in options["rounds"] if name not in hard], _exact),
            (HARD_ROW, HARD_HEADER, hard, _hard),
        )
        for row, header, names, figures in tables:
            if names:
                self._row(row, "round", "seed", "aircraft", *header)
            for name, seed in product(names, options["seeds"]):
                size, _, kind = name.partition("-")
                try:
                    self._row(row, name, seed, SIZES[size].aircraft, *figures(size, kind, seed, options))
                except ClearingError as error:
                    raise CommandError(f"{name}, seed {seed}: {error}") from None

    def _row(self, row: str, *cells: object) -> None:
        self.stdout.write(row.format(*cells).rstrip())
        self.stdout.flush()


def _exact(size: str, kind: str, seed: int, options: dict[str, Any]) -> tuple[object, ...]:
    compared = SIZES[size].aircraft <= SIZES[options["compare_up_to"]].aircraft
    runs = [
        measure(size, seed, extended=bool(kind), options=Options(engine, time_limit=options["time_limit"]))
        for engine in (("tuned", "reference") if compared else ("tuned",))
    ]
    return _figures(*runs)


def _hard(size: str, kind: str, seed: int, options: dict[str, Any]) -> tuple[object, ...]:
    """Both gaps are from the tuned engine's bound."""
    tuned, mip = measure_hard(size, seed, options["deadline"])
    gaps = [
        f"{shortfall(welfare, tuned.result):.2%}" if tuned.result and welfare is not None else "none"
        for welfare in (tuned.result.welfare if tuned.result else None, mip.welfare)
    ]
    status = tuned.result.status if tuned.result else "failed"
    mip_seconds = f"{'' if mip.proven else '>'}{mip.seconds:.2f}"
    return status, f"{tuned.seconds:.2f}", tuned.megabytes, gaps[0], mip_seconds, gaps[1]


def _figures(tuned: Run, reference: Run | None = None) -> tuple[object, ...]:
    """A run that was stopped unproven gives only a lower bound, marked with >."""
    if reference is None:
        return _seconds(tuned), tuned.megabytes, "", "", ""
    ratio = f"{'' if reference.result else '>'}{speedup(tuned, reference):.0f}" if tuned.result else ""
    return _seconds(tuned), tuned.megabytes, _seconds(reference), reference.megabytes, ratio


def _seconds(run: Run) -> str:
    return f"{'' if run.result else '>'}{run.seconds:.2f}"
