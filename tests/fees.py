"""Posting fees in tests, and reading what they came to."""

from auctions.models import LedgerEntry
from auctions.services.money import billing, fees


def post(world, kind, amount, **more):
    return fees.post_fee(None, {"kind": kind, "amount": amount, **more}, now=world.now)


def billed(**among):
    """Each fee's aircraft, kind and amount, oldest first."""
    entries = LedgerEntry.objects.fees().filter(**among).order_by("pk")
    return list(entries.values_list("aircraft__registration", "kind", "amount"))


def pass_time(world, **duration):
    world.wait(**duration)
    billing.bill_due(world.now)
