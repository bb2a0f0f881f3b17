"""A hundred rounds in a row under each policy, audited after every disruption."""

import random
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from auctions.mechanism.case.policy import Policy
from auctions.models import CapacityRule, Disruption, Flight, LedgerEntry, Round
from auctions.models.triggers import unguarded
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg
from auctions.selectors.fleet.whereabouts import active_aircraft, positions, priority_position
from auctions.selectors.market.attention import stranded_flights
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.verification import verify_round
from auctions.services.bidding import menus
from auctions.services.bidding.drafts import Draft
from auctions.services.errors import RefusedError
from auctions.services.flights import give_backs, interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import lifecycle, scheduler
from tests import audit
from tests.world import World

ROUNDS = 100
PORTS = ["PIER", "QUAY", "ROOF"]


class Day:
    def __init__(self, policy):
        self.rng, self.policy, self.happened = random.Random(policy), policy, Counter()
        self.world = world = World(at=datetime(2027, 6, 1, 13, tzinfo=UTC), notice_minutes=0, policy=policy)
        world.add_aircraft(world.alto, "QUAY", "A3")
        world.add_aircraft(world.breeze, "ROOF", "B3", "B4")
        world.add_aircraft(world.alto, None, "A4", "A5")
        pad = {"name": "Pad", "movements": "both", "window_minutes": 10, "maximum": 2}
        editing.save_limit(None, None, [world.quay], pad, now=world.now)

    @property
    def how(self):
        return {"now": self.world.now, "decision": Decision(self.policy, self.rng.getrandbits(32))}

    @property
    def grid(self):
        return Grid.after(self.world.now, 5)

    def bid(self):
        world, fleet = self.world, active_aircraft().filter(grounded=False)
        where = positions(fleet)
        for user in (world.owner, world.rival):
            drafts = [
                Draft(
                    a.registration,
                    (self.route(where[a.pk]), self.route(where[a.pk])),
                    Decimal(self.rng.randint(0, 5)),
                )
                for a in fleet
                if a.operator == user.operator
                and where[a.pk].ready_slot(world.round.grid) < 4
                and self.rng.random() < 0.9
            ]
            menus.file_menus(user, world.round.pk, drafts, now=world.now)

    def route(self, position):
        rng, place, legs = self.rng, position.code, []
        slot = position.ready_slot(self.world.round.grid) + rng.randint(0, 2)
        for _ in range(rng.choice([1, 1, 2])):
            to = rng.choice([port for port in [*PORTS, *PORTS, None] if port != place])
            lands, crossings = slot + rng.randint(1, 2), [("NARROWS", slot, slot + 1)] * (rng.random() < 0.3)
            legs.append(self.world.leg(to, slot if place else None, lands, *crossings))
            place, slot = to, lands + 1
        return self.world.route(Decimal(rng.randint(1000, 9999)) / 100, *legs)

    def cut(self):
        world, rng = self.world, self.rng
        what, first = rng.choice(["arrivals", "departures", "stands", "stands", "traffic"]), rng.randint(0, 4)
        place = (
            {"sector": world.narrows}
            if what == "traffic"
            else {"vertiport": rng.choice([world.quay, world.roof])}
        )
        span = {"starts_at": self.grid.time(first), "ends_at": self.grid.time(first + rng.randint(1, 4))}
        editing.add_rule(None, {**place, **span, what: int(what == "stands"), "reason": "Wind"}, **self.how)

    def ground(self):
        for aircraft in active_aircraft().filter(grounded=True):
            interventions.release_aircraft(None, aircraft.registration, now=self.world.now)
        interventions.ground_aircraft(
            None, self.rng.choice(active_aircraft()).registration, "Check", **self.how
        )

    def give_back(self):
        world = self.world
        waiting = Flight.objects.filter(
            cancelled_at=None, begins_at__gt=world.now, reservation__round__isnull=False
        )
        if not waiting:
            raise RefusedError("Nothing to give back.")
        flight = self.rng.choice(waiting)
        user = world.owner if flight.aircraft.operator == world.alto else world.rival
        give_backs.give_back(user, flight.reservation_id, now=world.now)

    def priority(self):
        aircraft = self.rng.choice(active_aircraft())
        start = priority_position(aircraft, self.world.now)
        leaves = max(self.grid.time(self.rng.randint(0, 2)), start.lands_at or self.world.now)
        leg = TimedLeg(self.rng.choice(PORTS), leaves if start.code else None, leaves + timedelta(minutes=5))
        place_priority_flight(None, aircraft.registration, [leg], "Medical", **self.how)

    def disturb(self):
        event = self.rng.choice([self.cut, self.cut, self.ground, self.give_back, self.priority])
        with suppress(RefusedError):
            event()
            self.happened[event.__name__] += 1
        self.rescue()

    def rescue(self):
        """Do as an administrator would with each flight that cannot go on."""
        while stranded := stranded_flights(get_market(), self.world.now):
            flight = stranded[0].flight
            if flight.begins_at > self.world.now:
                interventions.cancel_reservation(None, flight.reservation_id, "No room", **self.how)
            else:
                divert_flight(None, flight.pk, None, self.grid.starts_at, **self.how)
                self.happened["diversion"] += 1

    def faults(self):
        return list(audit.capacity_faults(self.world.now))


@pytest.mark.long
@pytest.mark.parametrize("policy", Policy)
def test_a_hundred_rounds_with_disruptions_keep_every_promise(db, policy, monkeypatch):
    day = Day(policy)
    world = day.world
    monkeypatch.setattr(lifecycle.secrets, "randbits", day.rng.getrandbits)
    configuration.update_market(None, {"paused": False}, now=world.now)
    for _ in range(ROUNDS):
        world.open()
        day.bid()
        world.wait(minutes=1)
        if day.rng.random() < 0.6:
            day.disturb()
            assert day.faults() == []
        world.at = world.round.closes_at
        scheduler.keep_time(world.now)
        if day.rng.random() < 0.2:  # between the snapshot and the result
            day.disturb()
        assert world.clear().status == "cleared", world.round.failure
        day.rescue()
        assert day.faults() == []
    assert [*audit.aircraft_faults(), *audit.charge_faults()] == []
    for round in Round.objects.filter(status="cleared")[::10]:
        assert [check for check in verify_round(world.regulator, round) if check.faults] == []
    # A quiet day would prove nothing.
    assert all(day.happened[event] > 2 for event in ("cut", "ground", "give_back", "priority")), day.happened
    assert Disruption.objects.filter(policy=policy).count() > 5
    assert LedgerEntry.objects.filter(kind="refund").count() > 5


def test_the_audit_finds_each_kind_of_fault(world):
    round = world.contest()
    assert [*audit.aircraft_faults(), *audit.capacity_faults(world.now), *audit.charge_faults()] == []
    span = {"starts_at": round.starts_at, "ends_at": round.last_slot_at}
    CapacityRule.objects.create(vertiport=world.quay, arrivals=0, stands=0, **span)
    assert len(list(audit.capacity_faults(world.now))) == 2
    Flight.objects.update(origin=world.roof)
    assert len(list(audit.aircraft_faults())) == 1
    with unguarded():
        LedgerEntry._base_manager.update(amount=1)
    assert "not charged" in next(audit.charge_faults())
