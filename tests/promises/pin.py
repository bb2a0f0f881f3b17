"""Pins the working tree as a release: python -m tests.promises.pin VERSION"""

import os
import sys
from pathlib import Path

import django
from django.core.management import call_command
from django.db import connection

RELEASED = Path(__file__).parent / "released"


def main(version):
    os.environ.update(DJANGO_SETTINGS_MODULE="tests.settings", DATABASE_URL="", REDIS_URL="")
    django.setup()
    from auctions.models import Round, User
    from tests.promises import market, offers

    call_command("migrate", verbosity=0)
    market.play()
    User.objects.update(password="!")  # So that the dump holds no way to sign in.

    (folder := RELEASED / version).mkdir()
    for kind, lines in {"names": offers.names, **offers.KINDS}.items():
        _write(folder / f"{kind}.txt", sorted(set(lines())))
    _write(folder / "database.sql", connection.connection.iterdump())
    for round in Round.objects.filter(status=Round.Status.CLEARED):
        with (folder / f"record-{round.pk}.json").open("w", encoding="utf-8") as record:
            call_command("export_round", str(round.pk), stdout=record)


def _write(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
