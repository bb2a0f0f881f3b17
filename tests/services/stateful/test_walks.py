"""The long form: VERTIPORT_WALKS=200 pytest tests/services/stateful"""

import os
from collections import Counter

import pytest

from auctions.models import CapacityRule, Fee, Flight, LedgerEntry, Repricing, Trip
from auctions.models.triggers import unguarded
from auctions.services.flights import disruptions
from tests.services.stateful import actions, alarms, answers, books, fees, reports  # noqa: F401
from tests.services.stateful.walk import ACTIONS, Walk

STEPS = 30
WALKS = int(os.environ.get("VERTIPORT_WALKS", 4))
TOGETHER = 50
"""So many walks must take every action between them."""
OUTCOMES = (
    "refund",
    "surcharge",
    "granted",
    "missed",
    "withdrawn",
    "trip cancelled",
    "reinstated",
    *Fee.Kind.values,
)


def walked(seed, monkeypatch):
    walk = Walk(seed)
    monkeypatch.setattr(disruptions.secrets, "randbits", walk.rng.getrandbits)
    if seed % 4:
        fees.post_each_kind(walk)
    for _ in range(STEPS):
        assert walk.step() == [], walk.history
    while Repricing.objects.unsettled().exists():
        assert walk.take(actions.work) == [], walk.history
    assert walk.faults() == [], walk.history
    assert fees.bill_the_rest(walk) == [], walk.history
    assert answers.faults(walk) == [], walk.history
    return walk


@pytest.fixture(scope="module")
def happened():
    """Quiet walks would prove nothing."""
    tally = Counter()
    yield tally
    print(dict(tally))
    if tally["walks"] >= TOGETHER:
        assert {*OUTCOMES, *(action.__name__ for action in ACTIONS)} - tally.keys() == set()


@pytest.mark.parametrize("seed", range(WALKS))
def test_whatever_happens_every_promise_holds(db, seed, monkeypatch, happened):
    happened.update(walked(seed, monkeypatch).happened, walks=1)
    happened.update(Trip.objects.values_list("status", flat=True))
    happened.update("trip cancelled" for _ in Flight.objects.cancelled().exclude(trip=None))
    happened.update(LedgerEntry.objects.values_list("kind", flat=True))


def test_the_invariants_find_each_kind_of_fault(db):
    walk = Walk(0)

    def faults():
        return "; ".join(walk.faults())

    world = walk.world
    world.open()
    world.file(world.owner, "A1", world.route(90, world.leg(None, 0, 1), world.leg("ROOF", None, 3)))
    world.bid(world.rival, "B3", 5, "PIER", 0, 1)
    round = world.clear()
    assert faults() == ""
    later = {"starts_at": round.grid.time(15), "ends_at": round.grid.time(16)}
    rule = CapacityRule.objects.create(vertiport=world.roof, stands=0, **later)
    assert "stands at ROOF" in faults()
    rule.delete()
    Flight.objects.filter(origin=None).update(begins_at=round.grid.time(1), origin=world.quay)
    assert "two places" in faults()
    assert "leaves as its aircraft lands" in faults()
    books.end_a_month(walk)
    with unguarded():
        LedgerEntry._base_manager.update(amount=1234)
    assert "owes 1234.0" in faults()
    assert "invoice 1 does not add up" in faults()
