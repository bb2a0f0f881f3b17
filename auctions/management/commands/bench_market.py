from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django.core.management.base import BaseCommand
from django.db import connection

from auctions.benchmark.market import clear_one, page_costs, scratch_database
from auctions.management.terminal import show, table


class Command(BaseCommand):
    help = "Measure a round's work around its solves, and the main pages, in a scratch database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size", choices=["small", "city", "metro"], default="metro", help="default: metro"
        )
        parser.add_argument("--past-rounds", type=int, default=1000, metavar="N", help="default: 1000")

    def handle(self, *args: Any, size: str, past_rounds: int, **options: Any) -> None:
        with scratch_database():
            round, seconds = clear_one(size, max(0, past_rounds))
            steps = ([step, Decimal(f"{took:.2f}")] for step, took in seconds.items())
            show(
                self.stdout,
                table(f"A {size} round on {connection.display_name}", ["Step", "Seconds"], steps),
                "",
            )
            pages = (
                [role, page, int(first), int(usual), n] for role, page, first, usual, n in page_costs(round)
            )
            header = ["Role", "Page", "First, ms", "Median, ms", "Queries"]
            show(self.stdout, table(f"After {past_rounds:,} past rounds", header, pages))
