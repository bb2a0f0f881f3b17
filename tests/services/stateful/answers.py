"""Whatever a walk did, its rounds can be tallied, and the answers account for every cent and every flight."""

from auctions.models import Flight, LedgerEntry, Tally
from auctions.selectors.answers.questions import KEYS, answer
from auctions.services.answers import tallies
from tests.answers import ALWAYS, LATER

FATES = ("on_time", "late", "early", "untimed", "not_reported", "no_shows", "given_back", "cancelled")


def faults(walk):
    tallies.catch_up()
    rows = {key: answer(walk.world.regulator, key, *ALWAYS, now=LATER).tables[0].rows for key in KEYS}
    fates = [row[fate] for row in rows["punctuality"] for fate in FATES]
    checks = {
        "a round was left out": not Tally.objects.filter(status=Tally.Status.FAILED).exists(),
        "the earnings are not the ledger's": sum(row["earned"] for row in rows["earnings"])
        == sum(entry.amount for entry in LedgerEntry.objects.all()),
        "a flight has two fates": min(fates, default=0) >= 0,
        "a flight has none": sum(fates) == Flight.objects.exclude(reservation__round=None).count(),
    }
    return [fault for fault, holds in checks.items() if not holds]
