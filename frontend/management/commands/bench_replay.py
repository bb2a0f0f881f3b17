"""Prints the benchmark of the replay."""

from argparse import ArgumentParser
from decimal import Decimal
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlencode

from django.core.management.base import BaseCommand, CommandError

from auctions.management import terminal
from auctions.mechanism.case.synthetic import SIZES, make_case
from auctions.mechanism.clearing import clear
from frontend.replay.benchmark import payload, playbacks


class Command(BaseCommand):
    help = "Measure the size of a generated round's replay, and its frames a second in headless Chromium."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--size", choices=SIZES, default="metro", help="of the round (default: metro)")
        parser.add_argument("--seed", type=int, default=1, help="of the round (default: 1)")
        parser.add_argument(
            "--seconds", type=int, choices=range(1, 61), default=8, metavar="S", help="to play each view for"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not find_spec("playwright"):
            raise CommandError("This benchmark drives a browser. Install Chromium and the test extra.")
        case = make_case(options["size"], options["seed"])
        with terminal.solving(self.stderr) as progress:
            result = clear(case, progress=progress)
        operator = min(case.operators)
        sizes = {"Regulator": payload(case, result, None), "Operator": payload(case, result, [operator])}
        title = (
            f"{len(case.vertiports)} vertiports, {len(case.aircraft)} aircraft, {case.timeline.slots} slots"
        )
        rows = (
            [name, size.raw_bytes // 1000, size.compressed_bytes // 1000, _rounded(size.seconds, 2)]
            for name, size in sizes.items()
        )
        terminal.show(
            self.stdout, terminal.table(title, ["Data for", "kB", "kB gzipped", "Seconds"], rows), ""
        )

        views = {
            "As cleared": "",
            "With refused routes": "refused=1",
            "Without one operator's bids": urlencode({"without": operator}),
        }
        header = ["View", "Aircraft drawn", "Frames a second", "95% of frames within (ms)", "Seconds to open"]
        rows = (
            [
                name,
                run.aircraft_drawn,
                round(run.frames_a_second),
                round(run.slow_frame),
                _rounded(run.first_picture, 1),
            ]
            for name, run in playbacks(sizes["Regulator"].data, views, options["seconds"])
        )
        terminal.show(self.stdout, terminal.table("Playing through the busiest slot", header, rows))


def _rounded(value: float, places: int) -> Decimal:
    return Decimal(f"{value:.{places}f}")
