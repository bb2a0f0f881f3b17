import time
from argparse import ArgumentParser
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.urls import reverse
from django.utils import timezone

from auctions.formats.case_file import MAX_BYTES
from auctions.management.site import require_database, site_address
from auctions.management.terminal import read_file, seconds, share, show, solving, text
from auctions.mechanism.case import Pricing
from auctions.models import Round
from auctions.selectors.rounds.lookup import progress
from auctions.services.errors import RefusedError
from auctions.services.rounds.clearing import supervise
from auctions.services.rounds.lifecycle import IMPORT_TIME_LIMIT, import_round

NO_WORKER_AFTER = timedelta(seconds=45)


class Command(BaseCommand):
    help = "Store a case file as a round apart from the live market, and wait for a worker to clear it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a case file, or - for standard input")
        parser.add_argument("--pricing", type=Pricing, choices=list(Pricing), help="default: the file's")
        parser.add_argument(
            "--max-gap",
            type=share,
            metavar="SHARE",
            help="at the time limit, accept a welfare within this share of its bound (default: the market's)",
        )
        parser.add_argument(
            "--time-limit", type=seconds, metavar="S", help="seconds until its deadline (default: an hour)"
        )

    def handle(self, *args: Any, file: str, pricing: Pricing | None, **options: Any) -> None:
        require_database()
        round = _store(file, pricing, options.get("max_gap"), options.get("time_limit"))
        show(self.stderr, *(text(f"Warning: {warning}") for warning in round.snapshot.warnings))
        with solving(self.stderr) as report:
            while round.pending:
                if round.status == Round.Status.CLOSED and timezone.now() > round.opened_at + NO_WORKER_AFTER:
                    raise CommandError(
                        f"{round} is stored, but no worker has taken it. "
                        "It clears if one starts before its deadline: `make demo` starts one."
                    )
                time.sleep(0.2)
                supervise(timezone.now())  # in case no scheduler runs
                state = progress(round)
                report(state.done, state.total)
                round.refresh_from_db()
        if round.status != Round.Status.CLEARED:
            raise CommandError(f"{round} failed. {round.failure}")
        if round.bounded:
            self.stdout.write(f"Its result is bounded: no allocation has a welfare over {round.gap} higher.")
        self.stdout.write(f"{round} has cleared. Sign in as a regulator or administrator to replay it:")
        self.stdout.write(site_address() + reverse("replay:round", args=[round.pk]))


def _store(file: str, pricing: Pricing | None, max_gap: Decimal | None, time_limit: float | None) -> Round:
    if time_limit and time_limit > IMPORT_TIME_LIMIT.seconds:
        raise CommandError(f"--time-limit: must be at most {IMPORT_TIME_LIMIT.seconds} seconds")
    limit = timedelta(seconds=time_limit) if time_limit else IMPORT_TIME_LIMIT
    store = partial(
        import_round, None, title=Path(file).name, pricing=pricing, max_gap=max_gap, time_limit=limit
    )
    try:
        return read_file(file, lambda data: store(data, now=timezone.now()), MAX_BYTES)
    except RefusedError as error:
        raise CommandError(str(error)) from None
