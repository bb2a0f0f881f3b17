"""The market under test, and what the walk has seen of it."""

import random
from collections import Counter
from datetime import UTC, datetime

from auctions.mechanism.case.policy import Policy
from auctions.models import Disruption, Round, Vertiport
from auctions.selectors.flights.alarms import without_room
from auctions.selectors.market.terms import get_market
from auctions.services.errors import RefusedError
from auctions.services.flights.disruptions import Decision
from tests.world import World

ACTIONS, QUIET, INVARIANTS = {}, set(), []
PORTS = ["PIER", "QUAY", "ROOF"]


def action(weight, quiet=False):
    """An action takes the walk. One that is an operator's own doing returns that operator's ID.

    A quiet one touches no flight, capacity or charge, so the invariants wait for the next.
    """

    def register(act):
        ACTIONS[act] = weight
        QUIET.update([act] * quiet)
        return act

    return register


def invariant(check):
    """An invariant takes the walk, and yields its faults in words."""
    INVARIANTS.append(check)
    return check


class Walk:
    """Seven aircraft on eight stands, so that most flights count on another's leaving."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.world = world = World(
            datetime(2027, 6, 1, 13, tzinfo=UTC),
            time_zone=rng.choice(["America/Los_Angeles", "Asia/Kathmandu"]),
            currency=rng.choice(["USD", "USD", "JPY"]),
            pricing=rng.choice(["pseudo-bid", "status-quo"]),
            policy=rng.choice(list(Policy)),
            weighting=rng.choice(["equal", "fleet-size"]),
            congestion_weight=rng.choice([0, 1]),
            horizon_slots=8,
        )
        world.add_aircraft(world.alto, "QUAY", "A3")
        world.add_aircraft(world.breeze, "ROOF", "B3")
        world.add_aircraft(rng.choice([world.alto, world.breeze]), rng.choice(["QUAY", "ROOF", None]), "C1")
        Vertiport.objects.filter(code="PIER").update(stands=4, arrivals=1)
        Vertiport.objects.filter(code="QUAY").update(stand_congestion=["0", "0.5", "2"])
        self.history, self.happened = [], Counter()
        self.doers = {}
        """By disruption ID: the operator whose doing it was, or None. Publishing's are not here."""
        self.changes = {}
        """By round ID: whose doing each change since its closing was."""
        self.stranders = {}
        """By ID of a flight that is stranded: whose doing that was."""
        self.trips = {}
        """By ID of a trip that was added by itself: whether its operator still wants it."""
        self.regained = []
        """Each cancelled flight that flew after all, as it was before, with the disruption that says so."""
        self.memo = {}
        """For invariants to keep what cannot change."""

    @property
    def now(self):
        return self.world.now

    @property
    def how(self):
        decision = Decision(self.rng.choice(list(Policy)), self.rng.getrandbits(32))
        return {"now": self.now, "decision": decision}

    @property
    def grid(self):
        return get_market().grid_after(self.now)

    def pick(self, rows):
        if not (rows := list(rows)):
            raise RefusedError("There is nothing to choose from.")
        return self.rng.choice(rows)

    def staff(self, operator_id):
        return self.world.owner if operator_id == self.world.alto.pk else self.world.rival

    def step(self):
        """Take one action that the market accepts, and return the faults that it leaves."""
        while True:
            (act,) = self.rng.choices(list(ACTIONS), ACTIONS.values())
            try:
                return self.take(act)
            except RefusedError:
                continue

    def take(self, act):
        revision, last_closed = get_market().revision, Round.objects.exclude(closed_at=None).first()
        doer = act(self)
        self.history.append(f"{self.now:%H:%M:%S} {act.__name__}")
        self.happened[act.__name__] += 1
        if get_market().revision != revision:
            self._note(doer, last_closed)
        if self.stranders or get_market().revision != revision:
            stranded = without_room(get_market(), self.now)
            self.stranders = {pk: self.stranders.get(pk, doer) for pk in stranded}
        return [] if act in QUIET else self.faults()

    def faults(self):
        return [fault for check in INVARIANTS for fault in check(self)]

    def _note(self, doer, last_closed):
        for pk, cause in Disruption.objects.exclude(pk__in=self.doers).values_list("pk", "cause"):
            if not cause.endswith("was clearing"):
                self.doers[pk] = doer
        if last_closed and not Round.objects.filter(pk=last_closed.pk, status="cleared").exists():
            self.changes.setdefault(last_closed.pk, []).append(doer)
