"""What the live map polls."""

import gzip
import json
import re
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils.html import json_script

from auctions.models import Flight, Market, Vertiport
from auctions.selectors.replay import live
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.network import closures, editing
from frontend.maps.ground import ground_settings
from tests.frontend.test_replay_day import DAY, local
from tests.trips import add_trip


@pytest.fixture
def world(world, time_machine):
    """A1 leaves for Quay in slot 1 and lands in 4, and B1 for Roof. It is slot 2."""
    time_machine.move_to(local(DAY, 9), tick=False)
    world.go_to = lambda slot: time_machine.move_to(world.round.grid.time(slot), tick=False)
    world.open()
    world.bid(world.owner, "A1", "8765.43", arrives=4)
    world.bid(world.rival, "B1", "4321.98", "ROOF", arrives=4)
    world.clear()
    world.go_to(2)
    return world


def close_quay(world):
    fields = {"reason": "Fog", "ends_at": world.round.grid.time(40)}
    return closures.add_closure(None, [world.quay], fields, now=world.now, decision=Decision.parse("random"))


def picture(world, **options):
    return json.loads(live.live_picture(Market.objects.get(), world.now, **options).json)


def leg(data, aircraft):
    return next(route for route in data["routes"] if route["aircraft"] == aircraft)["legs"][0]


@pytest.mark.parametrize("stretch", ["", "?day"])
def test_every_viewer_gets_the_same_picture_with_no_money_and_only_its_own_alarms(world, client_for, stretch):
    close_quay(world)
    names = ("owner", "rival", "regulator", "administrator")
    clients = {name: client_for(getattr(world, name)) for name in names}
    (sent,) = {client.get(f"/live/picture/{stretch}").content for client in clients.values()}
    data = json.loads(sent)
    assert data["accounts"] == {}
    assert not re.search(rb"8765|4321", sent)
    assert {key for route in data["routes"] for key in route} == {"aircraft", "status", "legs"}
    pulses = {name: client.get(f"/live/pulse/{stretch}").json() for name, client in clients.items()}
    assert {pulse["picture"] for pulse in pulses.values()} == {data["tag"]}
    alarmed = {name: [alarm["aircraft"] for alarm in pulse["alarms"]] for name, pulse in pulses.items()}
    assert alarmed == {"owner": ["A1"], "rival": [], "regulator": ["A1"], "administrator": ["A1"]}
    packed = clients["rival"].get(f"/live/picture/{stretch}", headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.content) == sent


def test_what_a_rival_files_in_secret_leaves_the_tag_as_it_is(world):
    world.open()
    before = picture(world)
    world.bid(world.rival, "B2", 70)
    add_trip(world, world.rival, destination="ROOF")
    live.PICTURES[False].kept = None
    assert picture(world) == before


def test_an_aircraft_with_nowhere_to_land_does_not_land_until_that_is_recorded(world):
    fog = close_quay(world)
    (closure,) = picture(world)["closures"]
    assert (closure["reason"], closure["places"], closure["closure"]) == ("Fog", ["QUAY"], fog.pk)
    assert closure["ends"] - closure["starts"] == 38
    for slot in (2, 5, 30):  # in the air, overdue, and older than anything else that is shown
        world.go_to(slot)
        data = picture(world)
        assert leg(data, "A1")["holding"] == {"since": data["now"] + 2 - slot}
        assert not any(data["use"]["stand"]["QUAY"]["used"] + data["use"]["arrival"]["QUAY"]["used"])
        assert data["use"]["stand"]["PIER"]["used"][data["now"]] == 2

    flight = Flight.objects.get(aircraft__registration="A1")
    divert_flight(None, flight.pk, "PIER", world.round.grid.time(32), now=world.now)
    data = picture(world)
    diverted = leg(data, "A1")
    assert (diverted["destination"], diverted["bound_for"], "holding" in diverted) == ("PIER", "QUAY", False)
    assert diverted["turn"]["time"] == data["now"]
    assert data["use"]["stand"]["PIER"]["used"][data["now"] :][:3] == [2, 2, 3]


def test_a_picture_is_made_once_for_all_and_again_after_a_change(world, django_assert_num_queries):
    market, start = Market.objects.get(), world.now

    def after(**wait):
        return live.live_picture(market, start + timedelta(**wait))

    first = after(seconds=0)
    first.alarms(world.owner, start)
    with django_assert_num_queries(0):
        assert after(milliseconds=500) is first
        first.alarms(world.teammate, start)
    with django_assert_num_queries(2):
        assert after(minutes=1) is first
    editing.save_place(None, Vertiport, "ROOF", {"stands": 7}, now=start)
    data = json.loads(after(minutes=2).json)
    assert data["use"]["stand"]["ROOF"]["capacity"][data["now"] - 1 :][:2] == [2, 7]
    assert json.loads(after(minutes=5).json)["starts_at"] > data["starts_at"]


def test_a_costly_picture_is_kept_for_a_while_unless_the_news_is_urgent(world):
    start, pictures = world.now, live.Pictures(whole_day=False)

    def after(seconds):
        found = pictures.latest(Market.objects.get(), start + timedelta(seconds=seconds))
        pictures.kept = replace(pictures.kept, cost=timedelta(seconds=1))
        return found

    first = after(0)
    world.add_aircraft(world.alto, "ROOF", "A3")
    assert after(5) is first
    assert b'"A3"' in after(15).json
    close_quay(world)
    assert b"Fog" in after(18).json


def test_the_map_reaches_back_to_the_days_first_flight_only_when_asked(world):
    assert picture(world)["earlier"] == 0
    world.go_to(30)
    recent, day = picture(world), picture(world, whole_day=True)
    assert (len(recent["routes"]), len(day["routes"])) == (0, 2)
    assert (day["slots"][0], day["earlier"]) == ("09:00", 0)
    assert day["slots"][recent["earlier"] :] == recent["slots"]
    assert day["use"]["stand"]["QUAY"]["used"][recent["earlier"] :] == recent["use"]["stand"]["QUAY"]["used"]


@pytest.mark.parametrize("name", ["regulator", "administrator"])
def test_the_map_is_an_overseers_first_page(world, client_for, name):
    page = client_for(getattr(world, name)).get("/", follow=True).text
    assert 'data-feed="/live/"' in page
    assert str(json_script(ground_settings(), "map-settings")) in page  # the city's tiles and layers
    assert ("Change its capacity" in page) is (name == "administrator")
