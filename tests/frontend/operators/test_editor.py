import json
from datetime import UTC, datetime

import pytest
import time_machine

from auctions.models import Menu, Notice
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from tests.world import World

URL = "/desk/aircraft/A1/menu/"


def route(world, bid="50", to="QUAY", departs=1):
    return {"bid": bid, "legs": [{"to": to, "departs": int(world.round.grid.time(departs).timestamp())}]}


def fields(world, *routes, **more):
    return {"round": world.round.pk, "replaces": 0, "origin": "PIER", "routes": json.dumps(routes), **more}


def typed(response):
    return [(r["bid"], r["legs"][0]["to"]) for r in json.loads(response.context["form"]["routes"].value())]


@pytest.fixture
def client(world, client_for):
    world.open()
    return client_for(world.owner)


def test_a_double_submit_files_once_also_past_the_deadline(world, client):
    posted = fields(world, route(world))
    answers = [client.post(URL, posted) for _ in range(2)]
    world.close()
    answers.append(client.post(URL, posted))
    assert [answer.status_code for answer in answers] == [302] * 3
    assert Menu.objects.get().timed_routes == (world.route(50, world.leg("QUAY", 1, 3)),)


def test_a_menu_may_have_200_routes_and_no_more(world, client):
    routes = [route(world, str(bid)) for bid in range(201)]
    assert b"at most 200 routes" in client.post(URL, fields(world, *routes)).content
    client.post(URL, fields(world, *routes[:200]))
    assert Menu.objects.get().routes.count() == 200


def test_a_stale_form_neither_overwrites_nor_withdraws(world, client):
    world.bid(world.teammate, "A1", 77)
    refusal = client.post(URL, fields(world, route(world)))
    assert typed(refusal) == [("50", "QUAY")]
    assert refusal.context["form"]["replaces"].value() == 1
    assert b"was not withdrawn" in client.post(f"{URL}withdraw/", fields(world), follow=True).content
    assert Menu.objects.get().filed_by == world.teammate


def test_at_the_deadline_the_input_is_kept_even_with_no_round_open(world, client):
    with time_machine.travel(world.round.closes_at, tick=False):
        refusal = client.post(URL, fields(world, route(world), stay_value="2"))
    assert b"closed before this menu arrived" in refusal.content
    assert typed(refusal) == [("50", "QUAY")]
    assert refusal.context["form"]["stay_value"].value() == "2"
    assert not refusal.context["terms"]["open"]
    assert not Menu.objects.exists()


@pytest.mark.parametrize(("fit", "slots"), [("move", [0, 3]), ("drop", [2])])
def test_routes_that_have_passed_are_moved_or_left_out_on_request(world, client, fit, slots):
    routes = route(world, departs=-1), route(world, departs=2)
    assert client.post(f"{URL}check/", fields(world, *routes)).json()["early"] == {"routes": 1, "minutes": 5}
    assert b"outside the horizon" in client.post(URL, fields(world, *routes)).content
    client.post(URL, fields(world, *routes, fit=fit))
    assert [world.round.grid.leg(r.legs[0]).departs for r in Menu.objects.get().timed_routes] == slots


def test_a_bid_from_where_the_aircraft_will_not_be_is_refused(world, client):
    world.contest()
    world.open()
    refusal = client.post(URL, fields(world, route(world, to="ROOF", departs=5)))
    assert b"it will be at Quay" in refusal.content
    assert refusal.context["form"]["origin"].value() == "QUAY"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"bid": ""}, "Route 1: give a bid"),
        ({"bid": "NaN"}, "is not an amount such as 120"),
        ({"bid": "0.005"}, "in whole cents"),
        ({"bid": "1.250"}, "could mean two amounts; write 1250 or 1.25"),
        ({"bid": "€5"}, "does not stand for USD"),
        ({"bid": "1e9999"}, "the bid must be from 0"),
        ({"to": ""}, "Route 1: choose where it flies to"),
        ({"to": "NOWHERE"}, "unknown vertiport NOWHERE"),
        ({"departs": 11}, "outside the horizon"),
    ],
)
def test_a_bad_route_is_named_and_kept(world, client, change, cause):
    bad = route(world, **change)
    refusal = client.post(URL, fields(world, bad))
    assert cause in refusal.text
    assert typed(refusal) == [(bad["bid"], bad["legs"][0]["to"])]
    assert client.post(f"{URL}check/", fields(world, bad)).status_code == 200
    assert not Menu.objects.exists()


@pytest.mark.parametrize(
    "change",
    [
        {"routes": "["},
        {"routes": "[]"},
        {"routes": '[{"bid": "1", "legs": []}]'},
        {"routes": '[{"bid": "1", "legs": [{"to": "QUAY", "departs": 1e30}]}]'},
        {"routes": '[{"bid": "1", "legs": [{"to": "QUAY", "departs": 100000000000}]}]'},
        {"routes": '[{"bid": "1", "legs": [{"to": "QUAY", "departs": 86400, "via": [{"sector": "X"}]}]}]'},
        {"round": "x"},
        {"round": 2**62},
        {"replaces": ""},
        {"stay_value": "-1"},
        {"fit": "other"},
    ],
)
def test_a_broken_form_leaves_the_menu_on_file_alone(world, client, change):
    world.bid(world.owner, "A1", 5)
    posted = fields(world, route(world), replaces=1) | change
    assert {client.post(url, posted).status_code for url in (URL, f"{URL}check/")} <= {200, 400, 404}
    assert Menu.objects.count() == 1


def test_the_repeated_hour_offers_both_times_and_files_the_one_chosen(db, client_for):
    with time_machine.travel(datetime(2027, 11, 7, 7, 46, tzinfo=UTC), tick=False):
        world = World(horizon_slots=24)
        world.open()
        client = client_for(world.owner)
        slots = {label: time for time, label in client.get(URL).context["terms"]["slots"]}
        assert slots["01:10 PST"] - slots["01:10 PDT"] == 3600
        client.post(URL, fields(world, {"bid": "5", "legs": [{"to": "QUAY", "departs": slots["01:55 PDT"]}]}))
        assert "Pier 01:55 PDT → Quay 01:05 PST" in client.get(URL).text


def test_a_cancellation_offers_its_alternative_to_the_owner_alone(world, client, client_for):
    reservation = world.contest().reservations.get()
    world.open()
    interventions.cancel_reservation(
        None, reservation.pk, "Fog", now=world.now, decision=Decision.parse("congestion")
    )
    notice = Notice.objects.get(kind=Notice.Kind.CANCELLATION)
    assert typed(client.get(URL, {"notice": notice.pk})) == [("", "QUAY")]
    assert [to for _, to in typed(client.get(URL, {"menu": reservation.route.menu.receipt}))] == ["QUAY"]
    rival = client_for(world.rival)
    for query in ({"notice": notice.pk}, {"menu": reservation.route.menu.receipt}):
        assert rival.get("/desk/aircraft/B1/menu/", query).status_code == 404
    assert rival.post(URL, fields(world, route(world))).status_code == 404
