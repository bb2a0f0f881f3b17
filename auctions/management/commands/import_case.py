import time
from argparse import ArgumentParser
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.urls import reverse
from django.utils import timezone

from auctions.formats.case_file import MAX_BYTES
from auctions.management.site import require_database, site_address
from auctions.management.terminal import read_file, show, solving, text
from auctions.mechanism.case import Pricing
from auctions.models import Round
from auctions.selectors.rounds.lookup import progress
from auctions.services.rounds.clearing import supervise
from auctions.services.rounds.lifecycle import import_round

NO_WORKER_AFTER = timedelta(seconds=45)


class Command(BaseCommand):
    help = "Store a case file as a round apart from the live market, and wait for a worker to clear it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a case file, or - for standard input")
        parser.add_argument("--pricing", type=Pricing, choices=list(Pricing), help="default: the file's")

    def handle(self, *args: Any, file: str, pricing: Pricing | None, **options: Any) -> None:
        require_database()
        store = partial(import_round, None, title=Path(file).name, now=timezone.now(), pricing=pricing)
        round = read_file(file, store, MAX_BYTES)
        show(self.stderr, *(text(f"Warning: {warning}") for warning in round.snapshot.warnings))
        with solving(self.stderr) as report:
            while round.pending:
                if round.status == Round.Status.CLOSED and timezone.now() > round.opened_at + NO_WORKER_AFTER:
                    raise CommandError(
                        f"{round} is stored, but no worker has taken it. "
                        "It clears if one starts within the hour: `make demo` starts one."
                    )
                time.sleep(0.2)
                supervise(timezone.now())  # in case no scheduler runs
                state = progress(round)
                report(state.done, state.total)
                round.refresh_from_db()
        if round.status != Round.Status.CLEARED:
            raise CommandError(f"{round} failed. {round.failure}")
        self.stdout.write(f"{round} has cleared. Sign in as a regulator or administrator to replay it:")
        self.stdout.write(site_address() + reverse("replay:round", args=[round.pk]))
