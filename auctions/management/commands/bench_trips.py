from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from auctions.benchmark.market import page_costs, scratch_database
from auctions.benchmark.trips import PAGES, closings
from auctions.management.terminal import show, table
from auctions.models import Aircraft, Role, Trip
from auctions.models.market import MAX_HORIZON


class Command(BaseCommand):
    help = "Measure the making of menus from trips, and the board, in a scratch database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size", choices=["small", "city", "metro"], default="metro", help="default: metro"
        )
        parser.add_argument("--operators", type=int, default=5, metavar="N", help="default: 5")
        parser.add_argument("--horizon", type=int, default=24, metavar="SLOTS", help="default: 24")
        parser.add_argument("--rounds", type=int, default=8, metavar="N", help="default: 8")

    def handle(
        self, *args: Any, size: str, operators: int, horizon: int, rounds: int, **options: Any
    ) -> None:
        if min(operators, horizon, rounds) < 1 or operators > 40 or horizon > MAX_HORIZON:
            raise CommandError(f"Give 1 to 40 operators, 1 to {MAX_HORIZON} slots, and at least 1 round.")
        with scratch_database():
            closed = list(closings(size, operators, horizon, rounds))
            rows = (
                [c.round.pk, c.due, c.menus, c.routes, c.round.flights]
                + [Decimal(f"{seconds:.2f}") for seconds in (c.seconds, c.whole)]
                for c in closed
            )
            header = ["Round", "Trips due", "Menus", "Routes", "Granted", "Making menus, s", "Closing, s"]
            title = f"{Aircraft.objects.count():,} aircraft and {Trip.objects.count():,} trips"
            show(self.stdout, table(f"{title} on {connection.display_name}", header, rows), "")
            costs = page_costs(closed[-1].round, {Role.OPERATOR: " ".join(PAGES)})
            pages = ([page, int(first), int(usual), n] for _, page, first, usual, n in costs)
            show(self.stdout, table("The board", ["Page", "First, ms", "Median, ms", "Queries"], pages))
