"""Prints the benchmark of the live map."""

import os
from argparse import ArgumentParser
from decimal import Decimal
from importlib.util import find_spec
from typing import Any
from unittest.mock import patch

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from auctions.benchmark.market import scratch_database
from auctions.management.terminal import show, table
from frontend.live.benchmark import busy_market, watch


class Command(BaseCommand):
    help = "Measure the live map of a fleet in the air, in a scratch database and headless Chromium."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--size", choices=["small", "city", "metro"], default="metro", help="default: metro"
        )
        parser.add_argument(
            "--seconds",
            type=int,
            choices=range(1, 61),
            default=15,
            metavar="S",
            help="to watch each view for",
        )

    def handle(self, *args: Any, size: str, seconds: int, **options: Any) -> None:
        if not find_spec("playwright"):
            raise CommandError("This benchmark drives a browser. Install Chromium and the test extra.")
        # Playwright's event loop makes Django take this for asynchronous code.
        with scratch_database(), patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="1"):
            cost = busy_market(size, timezone.now())
            kilobytes = cost.raw_bytes // 1000, cost.compressed_bytes // 1000
            header = ["Flights", "Seconds to make", "kB", "kB gzipped"]
            figures = [cost.flights, Decimal(f"{cost.seconds:.2f}"), *kilobytes]
            show(self.stdout, table("The picture", header, [figures]), "")
            header = [
                "View",
                "Aircraft drawn",
                "New pictures",
                "Frames a second",
                "95% of frames within (ms)",
            ]
            rows = [
                [name, run.aircraft_drawn, pictures, round(run.frames_a_second), round(run.slow_frame)]
                for name, run, pictures in watch(seconds)
            ]
            show(self.stdout, table("Watching", header, rows))
