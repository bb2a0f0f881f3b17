"""Fees in the walk."""

from datetime import timedelta

from auctions.models import Fee, LedgerEntry, Vertiport
from auctions.services.money import billing, fees
from tests.fee_audit import fee_faults
from tests.services.stateful.walk import action, invariant


def post_each_kind(walk):
    for kind in Fee.Kind:
        _post(walk, kind, None)


def _post(walk, kind, vertiport):
    rng, soon = walk.rng, walk.grid.time(walk.rng.randint(0, 9)).astimezone(walk.world.open().zone)
    options = {
        "free_minutes": rng.choice([0, 7, 15]),
        "late_minutes": 15,
        "late_amount": 11,
        "rival_amount": 17,
    }
    if vertiport and rng.random() < 0.5:
        options |= {"daily_from": soon.time(), "daily_until": (soon + timedelta(minutes=25)).time()}
    own = {name: options.get(name) for name in Fee.OPTIONS[kind]}
    fees.post_fee(
        None, {"kind": kind, "amount": rng.randint(0, 9), "vertiport": vertiport, **own}, now=walk.now
    )


@action(3, quiet=True)
def post_or_end_a_fee(walk):
    if walk.rng.random() < 0.25:
        fees.end_fee(None, walk.pick(Fee.objects.posted()).pk, now=walk.now)
    else:
        _post(walk, walk.pick(Fee.Kind), walk.pick([None, *Vertiport.objects.all()]))


@action(1)
def waive_a_fee(walk):
    entry = walk.pick(LedgerEntry.objects.fees())
    fees.waive_fee(None, entry.pk, "Goodwill", now=walk.now)


def bill_the_rest(walk):
    """After the walk, so that every landing and stay is held to account."""
    walk.world.wait(hours=2)
    billing.bill_due(walk.now)
    return list(each_fee_is_what_was_posted(walk))


@invariant
def each_fee_is_what_was_posted(walk):
    return fee_faults()
