"""A short history to store: cleared rounds, a refund, disruptions. Extend it when a release stores more."""

from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

from auctions.mechanism.case.policy import Policy
from auctions.models import Reservation
from auctions.services.accounts import tokens
from auctions.services.bidding import menus
from auctions.services.flights import disruptions, give_backs
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle
from auctions.services.studies import running
from tests.world import World

CASE = Path(__file__).parents[1] / "formats/golden/case-1.json"


def play():
    world = World(at=datetime(2026, 6, 1, 15, tzinfo=UTC))
    administrator, decision = world.administrator, disruptions.Decision(Policy.EFFICIENCY)
    noise = {"name": "Noise", "window_minutes": 15, "maximum": 5}
    editing.save_limit(administrator, None, [world.pier, world.roof], noise, now=world.now)
    tokens.create_token(world.owner, "Dispatch – Zürich", now=world.now)

    # A1 wins Quay from B1 and pays for it. Then Quay closes, which cancels and refunds the flight.
    world.open()
    world.bid(world.owner, "A1", 100, departs=3, arrives=4)
    world.bid(world.teammate, "A1", "120.55", departs=3, arrives=4)
    world.bid(world.rival, "B1", "70.25", departs=3, arrives=4, stay_value=Decimal("0.10"))
    tour = world.leg("ROOF", 1, 3, ("NARROWS", 1, 2)), world.leg("PIER", 5, 6)
    world.file(world.rival, "B2", world.route(45, *tour))
    world.bid(world.owner, "A2", 5, "ROOF")
    menus.withdraw_menu(world.owner, world.round.pk, "A2", now=world.now)
    first = world.clear()
    closure = {"vertiport": world.quay, "arrivals": 0, "departures": 0, "reason": "Fog"}
    closure |= {"starts_at": first.grid.time(4), "ends_at": first.grid.time(5)}
    editing.add_rule(administrator, closure, now=world.now, decision=decision)

    # The second round has commitments, and one of its flights is given back.
    world.wait(minutes=5)
    world.open()
    world.bid(world.owner, "A2", 60, departs=6, arrives=7)
    world.bid(world.rival, "B1", "80.01", departs=6, arrives=7)
    world.bid(world.owner, "A1", 30, None, departs=2, arrives=3)
    world.clear()
    leaving = Reservation.objects.get(round=world.round, aircraft__registration="A1")
    give_backs.give_back(world.owner, leaving.pk, now=world.now)
    medical = [world.leg("ROOF", 8, 9)]
    place_priority_flight(administrator, "A2", medical, "Medical", now=world.now, decision=decision)

    study = running.ask(world.regulator, first.pk, "first-come", {}, now=world.now)
    running.run(study.pk, clock=lambda: world.now)
    imported = lifecycle.import_round(administrator, CASE.read_bytes(), "From a file", now=world.now)
    clearing.clear_round(imported.pk, clock=lambda: world.now)

    world.wait(minutes=5)
    world.open()
    world.bid(world.owner, "A1", 15, "ROOF", departs=9, arrives=10)
