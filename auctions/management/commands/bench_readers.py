"""Prints the benchmark of the file readers."""

from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django.core.management.base import BaseCommand

from auctions.benchmark.readers import GROWTH, Cost, refusals, scaling
from auctions.management import terminal


class Command(BaseCommand):
    help = "Measure the time and memory that reading files takes, and that refusing oversized files takes."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size",
            choices=["small", "city", "metro"],
            default="metro",
            help="the usual round (default: metro)",
        )
        parser.add_argument(
            "--runs", type=int, choices=range(1, 10), default=3, metavar="N", help="report the fastest of N"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        size, runs = options["size"], options["runs"]
        header = ["Task", "Seconds", "MB", f"Seconds at {GROWTH}x", f"MB at {GROWTH}x"]
        rows = ([name, *_cells(usual), *_cells(large)] for name, usual, large in scaling(size, runs))
        terminal.show(self.stdout, terminal.table(f"A {size} round", header, rows), "")
        refused = ([name, *_cells(cost)] for name, cost in refusals(runs))
        terminal.show(self.stdout, terminal.table("Refusals", ["Input", "Seconds", "MB"], refused))


def _cells(cost: Cost) -> list[Decimal]:
    return [Decimal(f"{cost.seconds:.3f}"), Decimal(f"{cost.megabytes:.1f}")]
