from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from auctions.formats.record import write_record
from auctions.management.site import require_database
from auctions.models import Round
from auctions.selectors.rounds.records import unsealed_record, unsealed_result


class Command(BaseCommand):
    help = "Print a cleared round's record as JSON. It holds every bid and charge."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "round", metavar="ID", help="a round's number, or `latest` for the one cleared last"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        require_database()
        round = _find(options["round"])
        if round.status != Round.Status.CLEARED:
            raise CommandError(f"{round} is {round.status}. Only a cleared round has a record.")
        self.stdout.write(write_record(unsealed_record(round, unsealed_result(round))), ending="")


def _find(name: str) -> Round:
    if name == "latest":
        found = Round.objects.filter(status=Round.Status.CLEARED).order_by("settled_at", "pk").last()
    elif name.isdecimal() and len(name) < 19:
        found = Round.objects.filter(pk=int(name)).first()
    else:
        raise CommandError("Give a round's number, or `latest`.")
    if found is None:
        raise CommandError("No round has cleared yet." if name == "latest" else f"There is no round {name}.")
    return found
