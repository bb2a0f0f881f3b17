"""Who was turned away by what, and what one more of it was worth."""

from datetime import time, timedelta
from decimal import Decimal

from auctions.models import Gain, Offer, Study
from auctions.planning.legs import TimedLeg
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network import editing
from auctions.services.network.closures import add_closure
from auctions.services.studies import running

HELD = ("demand", "places", "name", "turned_away", "delayed")
WORTH = ("one-more", "additions", "name", "relaxed", "worth")


def limit(world, *ports, minutes=10):
    fields = {"name": "One pad", "window_minutes": minutes, "maximum": 1}
    editing.save_limit(None, None, list(ports), fields, now=world.now)


def studied(world, round, kind, vertiport):
    study = running.ask(world.regulator, round.pk, kind, {"vertiport": vertiport}, now=world.now)
    running.run(study.pk, clock=lambda: world.now)
    answer = Study.objects.get(pk=study.pk).answer
    return float(answer["studied"]["welfare"]) - float(answer["cleared"]["welfare"]), answer["relaxed"]


def test_a_pad_is_worth_something_where_a_rolling_limit_is_the_one_pad(world):
    limit(world, world.roof)
    world.bid(world.owner, "A1", 120, "ROOF", 1, 3)
    world.bid(world.rival, "B1", 70, "ROOF", 2, 4)
    round, name = world.next_round(), "limit on movements at Roof (1 in 10 minutes)"
    assert world.rows(*WORTH) == [("A pad at Roof", name, 70)]
    assert world.rows("demand", "places", "name", "binding", "worst_hour") == [("Roof: pads", name, 9)]
    assert studied(world, round, "pad", "ROOF") == (70, [name])


def test_no_pad_lifts_a_curfew_that_covers_the_whole_round(world):
    world.bid(world.rival, "B1", "928.60")
    curfew = {"arrivals": 0, "departures": 0, "daily_from": time(8), "daily_until": time(12)}
    editing.add_rule(None, {"vertiport": world.quay, "reason": "Curfew", **curfew}, now=world.now)
    round = world.next_round()
    assert round.menus.filter(latest=True, withdrawn=False).exists()
    assert world.rows(*WORTH) == []
    assert world.rows(*HELD) == [("Quay: closed", 1, 0)]
    assert studied(world, round, "pad", "QUAY") == (0, [])


def test_nor_a_closure_that_a_priority_flight_was_let_through(world):
    world.bid(world.rival, "B1", 500, departs=1, arrives=3)
    add_closure(
        None, [world.quay], {"reason": "Fog", "ends_at": world.now + timedelta(hours=3)}, now=world.now
    )
    leg = TimedLeg("QUAY", world.round.grid.time(1), world.round.grid.time(3))
    place_priority_flight(None, "A1", [leg], "Medical", now=world.now, through_closures=True)
    round = world.next_round()
    assert (world.rows(*WORTH), world.rows(*HELD)) == ([], [("Quay: closed", 1, 0)])
    assert studied(world, round, "pad", "QUAY") == (0, [])


def test_stands_sectors_and_shared_limits_go_by_their_own_names(world):
    world.set("ROOF", stands=1)
    world.bid(world.owner, "A1", 120, "ROOF", 1, 3)
    world.bid(world.rival, "B1", 70, "ROOF", 5, 7)
    for user, name, bid, lands in ((world.owner, "A2", 90, 3), (world.rival, "B2", 40, 4)):
        world.file(user, name, world.route(bid, world.leg("QUAY", 1, lands, ("NARROWS", 2, 3))))
    world.next_round()
    assert world.rows(*WORTH) == [
        ("A stand at Roof", "stands", 70),
        ("One more aircraft in Narrows", "aircraft at a time", 40),
    ]
    assert world.rows(*HELD) == [("Narrows: airspace", 1, 0), ("Roof: stands", 1, 0)]


def test_a_shared_limit_is_no_one_vertiports_pad(world):
    limit(world, world.quay, world.roof)
    world.bid(world.owner, "A1", 120, "ROOF", 1, 3)
    world.bid(world.rival, "B1", 70, "QUAY", 1, 3)
    round, name = world.next_round(), "imit on movements at Quay, Roof (1 in 10 minutes)"
    assert world.rows(*HELD) == [(f"L{name}", 1, 0)]
    assert world.rows(*WORTH) == [(f"One more in the l{name}", f"l{name}", 70)]
    assert studied(world, round, "pad", "QUAY") == (0, [])


def outbid(world, aircraft, slot):
    world.bid(world.owner, aircraft, 900, departs=slot, arrives=slot + 2)


def test_a_trip_that_loses_round_after_round_counts_once(world):
    world.set("QUAY", stands=None)
    world.set("PIER", stands=None)
    world.add_aircraft(world.alto, "PIER", "A3", "A4")
    trip = world.trip(world.rival, 70, departs=9, latest=12, loss_per_minute=0)
    for name in ("A1", "A2", "A3", "A4"):  # each round sells one more of its times, and Alto takes it
        outbid(world, name, 9)
        world.next_round()
    assert Offer.objects.filter(trip=trip).values("route__menu__round").distinct().count() == 4
    assert world.rows(*HELD, now=world.now) == []  # it may still win
    assert world.rows(*HELD) == [("Quay: pads", 1, 0)]
    assert world.rows(*WORTH) == [("A pad at Quay", "landings a slot", 70)]
    assert ("BREEZE", 1, 0) in world.rows("size", "operators", "operator", "requests", "granted")


def test_a_trip_that_wins_in_a_later_round_was_only_delayed(world):
    world.trip(world.rival, 70, departs=9, latest=12, loss_per_minute=2)
    outbid(world, "A1", 9)
    world.next_round()
    assert world.rows(*WORTH) == [("A pad at Quay", "landings a slot", 70)]
    world.next_round()
    assert world.rows(*HELD, "delay_minutes") == [("Quay: pads", 0, 1, 5)]
    assert world.rows(*WORTH) == [("A pad at Quay", "landings a slot", 10)]


def test_a_menu_that_is_filed_again_is_one_request(world):
    for name in ("A1", "A2"):
        outbid(world, name, 1)
        world.bid(world.rival, "B1", 70, departs=1, arrives=3)
        world.next_round()
    assert world.rows(*HELD) == [("Quay: pads", 1, 0)]
    assert world.rows(*WORTH) == [("A pad at Quay", "landings a slot", 70)]


def test_a_trip_whose_times_were_all_sold_before_it_could_bid_is_turned_away_too(world):
    outbid(world, "A1", 2)
    world.next_round()
    trip = world.trip(world.rival, departs=1, latest=1)
    world.trip(world.rival, origin="ROOF", destination="PIER", departs=1, latest=1)  # no aircraft is there
    for _ in range(3):
        world.next_round()
    assert not trip.offers.exists()
    assert world.rows(*HELD) == [("Quay: pads", 1, 0)]
    assert "Of 3 requests, 1 found no room, and 1 more went without" in world.ask("demand").summary
    assert world.rows("size", "operators", "operator") == [("ALTO",)]


def test_a_route_that_had_room_blames_no_place(world):
    world.bid(world.owner, "A1", 10, stay_value=Decimal(50))
    world.next_round()
    assert (world.rows(*HELD), Gain.objects.count()) == ([], 0)
