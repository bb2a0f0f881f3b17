from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.utils import timezone

from auctions.benchmark import year
from auctions.benchmark.market import page_costs, scratch_database
from auctions.management.terminal import show, table
from auctions.models import Round


class Command(BaseCommand):
    help = "Measure each page of answers over a long history, in a scratch database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size", choices=["small", "city", "metro"], default="metro", help="default: metro"
        )
        parser.add_argument("--days", type=int, default=365, metavar="N", help="default: 365")
        parser.add_argument("--flights", type=int, default=1000, metavar="N", help="a day (default: 1000)")

    def handle(self, *args: Any, size: str, days: int, flights: int, **options: Any) -> None:
        if min(days, flights) < 1:
            raise CommandError("Give at least one day and one flight.")
        today = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)
        begins_at = today - timedelta(days)
        with scratch_database():
            year.add_days(size, begins_at, days, flights)
            if connection.vendor == "postgresql":  # as autovacuum would have by then
                connection.cursor().execute("VACUUM ANALYZE")
            costs = page_costs(Round.objects.latest("pk"), year.pages(begins_at.date(), today.date()))
            rows = (
                [role, page.partition("?")[0], int(first), int(usual)]
                for role, page, first, usual, _ in costs
            )
            title = f"{days:,} days of {flights:,} flights on {connection.display_name}"
            show(self.stdout, table(title, ["Role", "Page", "First, ms", "Median, ms"], rows))
