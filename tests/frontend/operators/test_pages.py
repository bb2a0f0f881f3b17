from datetime import UTC, datetime, timedelta
from decimal import Decimal
from urllib.parse import unquote

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import Resolver404, resolve

from auctions.formats.tables import Column, read_table
from auctions.models import Flight, Operator, Vertiport
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from frontend.operators.timeline import timeline
from tests.frontend.operators.reading import at, words
from tests.world import World

PAGES = [
    *("", "state/", "capacity/", "copy/", "upload/menus.csv", "aircraft/A2/menu/", "menus/", "reservations/"),
    *(
        "aircraft/",
        "reservations/?past",
        "statement/",
        "statement/statement.xlsx",
        "fleet/",
        "fleet/fleet.csv",
    ),
]


def shown(client, query=""):
    return [row.aircraft.registration for row, _ in client.get(f"/desk/aircraft/{query}").context["page"]]


def play_round(world, number):
    """Alto gets three more aircraft: one wins, one wins and is refunded, and one loses."""
    names = [f"N{number}-{part}" for part in range(3)]
    world.add_aircraft(world.alto, None, *names)
    world.open()
    for name in names:
        landing = world.leg("QUAY", None, number) if name != names[0] else world.leg("PIER", None, number)
        world.file(world.owner, name, world.route(10 if name != names[2] else 5, landing))
    cancelled = world.clear().reservations.get(aircraft__registration=names[1])
    interventions.cancel_reservation(
        None, cancelled.pk, "Fog", now=world.now, decision=Decision.parse("congestion")
    )
    world.open()
    world.file(world.owner, names[1], world.route(1, world.leg("ROOF", None, 9)), stay_value=Decimal(2))


def test_no_page_makes_more_queries_as_its_rows_grow(world, client_for):
    Vertiport.objects.update(stands=None)
    client = client_for(world.owner)

    def counts():
        found = {}
        for page in PAGES:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(f"/desk/{page}").status_code == 200
            found[page] = len(queries)
        return found

    play_round(world, 1)
    few = counts()
    play_round(world, 2)
    play_round(world, 3)
    assert counts() == few


def test_names_stay_text(world, client_for):
    Vertiport.objects.filter(code="QUAY").update(name="<i>Quay")
    Operator.objects.filter(code="ALTO").update(name="<i>Alto")
    menu = world.contest().menus.get(aircraft__registration="A1")
    world.open()
    client = client_for(world.owner)
    for page in (
        "aircraft/",
        "capacity/",
        "aircraft/A1/menu/",
        f"menus/{menu.receipt}/",
        "reservations/",
        "fleet/",
    ):
        text = client.get(f"/desk/{page}").text
        assert "&lt;i&gt;" in text
        assert "<i>" not in text


def test_the_desk_follows_an_aircraft_through_its_round_and_its_flight(world, client_for):
    client = client_for(world.owner)
    assert "No round is taking bids" in client.get("/desk/aircraft/").text
    world.open()
    world.bid(world.owner, "A1", 120)
    world.bid(world.rival, "B1", 70)
    assert [shown(client, f"?show={show}") for show in ("with", "without")] == [["A1"], ["A2"]]
    world.close()
    assert f"Awaits round {world.round.pk}" in client.get("/desk/aircraft/").text
    world.clear()
    last = client.get("/desk/aircraft/").context["last"]
    assert (len(last.granted), last.charge.amount) == (1, 70)
    assert shown(client, "?q=quay") == ["A1"]
    assert shown(client_for(world.rival), "?show=lost") == ["B1"]
    with time_machine.travel(world.round.grid.time(1)):
        assert "Not reported" in client.get("/desk/aircraft/").text
        assert "Give back" not in client.get("/desk/reservations/").text


def test_the_state_moves_with_a_teammates_bid_and_the_round_but_not_with_a_rivals_bid(world, client_for):
    client, states = client_for(world.owner), []
    with time_machine.travel(world.now, tick=False):
        for step in (
            world.open,
            lambda: world.bid(world.rival, "B1", 5),
            lambda: world.bid(world.teammate, "A1", 5),
            world.close,
            world.clear,
        ):
            step()
            states.append(client.get("/desk/state/").json()["state"])
    assert states[0] == states[1]
    assert len(set(states)) == 4


def test_history_holds_every_version_and_finds_a_receipt(world, client_for):
    world.open()
    first = world.bid(world.owner, "A1", 5)
    world.contest()
    client = client_for(world.teammate)
    listed = client.get("/desk/menus/", {"q": world.round.pk}).context["page"]
    assert [(menu.version, menu.granted_route) for menu in listed] == [(2, 1), (1, None)]
    assert list(client.get("/desk/menus/", {"q": first.receipt.upper()}).context["page"]) == [first]
    assert not client.get("/desk/menus/", {"q": "B1\0"}).context["page"]
    assert "Replaced" in client.get(f"/desk/menus/{first.receipt}/").text
    assert client_for(world.rival).get(f"/desk/menus/{first.receipt}/").status_code == 404
    assert client.get(f"/desk/menus/{first.pk}/").status_code == 404


@pytest.mark.parametrize("page", ["aircraft/A%001/menu/", "fleet/aircraft/A%001/", "menus/a%00/"])
def test_an_address_with_nul_matches_no_route_and_so_reaches_no_query(page):
    with pytest.raises(Resolver404):
        resolve(unquote(f"/desk/{page}"))


def test_only_the_owner_gives_a_flight_back_and_only_once(world, client_for):
    url = f"/desk/reservations/{world.contest().reservations.get().pk}/give-back/"
    assert client_for(world.rival).post(url).status_code == 404
    client = client_for(world.owner)
    assert "flight is given back" in client.post(url, follow=True).text
    assert "cancelled already" in client.post(url, follow=True).text
    assert "It was given back" in client.get("/desk/reservations/?past").text


def test_a_give_back_that_breaks_a_rivals_flight_says_what_it_costs(world, client_for):
    world.add_aircraft(world.alto, "ROOF", "A3", "A4")
    world.open()
    world.bid(world.owner, "A3", 5, "QUAY")
    world.bid(world.rival, "B1", 5, "ROOF")
    reservation = world.clear().reservations.get(aircraft__registration="A3")
    answer = client_for(world.owner).post(f"/desk/reservations/{reservation.pk}/give-back/", follow=True)
    said = f"The charge for round {reservation.round_id} goes from 0.00"
    assert said in answer.text
    client = client_for(world.owner)
    assert said in client.get("/desk/statement/").text
    cost = f"/desk/reservations/{reservation.pk}/cost/"
    assert "It lowered your charge" in client.get(cost).text
    assert client_for(world.rival).get(cost).status_code == 404


def test_bars_lie_where_their_times_are(world):
    world.contest()
    flight = Flight.objects.get()
    drawn = timeline([flight], flight.begins_at - timedelta(minutes=15))
    [(registration, [bar])] = drawn.lines
    assert (registration, drawn.now, bar.left, bar.width) == ("A1", 6.25, 37.5, 10.42)


def test_the_timeline_counts_aircraft_in_order_and_gives_each_bar_its_times(world, client_for):
    world.add_aircraft(world.alto, "PIER", "A10")
    world.open()
    for slot, name in enumerate(["A10", "A2", "A1"]):
        world.bid(world.owner, name, 5, "QUAY" if slot else "ROOF", slot, slot + 2)
    world.clear()
    page = client_for(world.owner).get("/desk/reservations/")
    assert [name for name, _ in page.context["timeline"].lines] == ["A1", "A2", "A10"]
    assert f">{at(world, 0)}–{at(world, 2)}</text>" in page.text


def test_a_return_goes_there_and_back_and_its_flights_are_not_joined(world, client_for):
    client = client_for(world.owner)
    world.open()
    world.file(world.owner, "A1", world.route(9, world.leg("QUAY", 1, 3), world.leg("PIER", 5, 7)))
    assert f"{at(world, 1)} to Quay and back" in words(client.get("/desk/aircraft/"))
    world.clear()
    out, back = f"Pier {at(world, 1)} → Quay {at(world, 3)}", f"Quay {at(world, 5)} → Pier {at(world, 7)}"
    assert f"{out} {back}" in words(client.get("/desk/aircraft/"))


def test_the_statement_counts_days_in_the_markets_zone_and_carries_the_balance(db, client_for):
    world = World(datetime(2027, 6, 2, 6, 56, tzinfo=UTC))  # 23:56 on 1 June
    reservation = world.contest().reservations.get()
    world.wait(minutes=5)
    interventions.cancel_reservation(
        None, reservation.pk, "Fog", now=world.now, decision=Decision.parse("congestion")
    )
    client = client_for(world.owner)
    columns = [Column("Kind", "text"), Column("Amount", "decimal"), Column("Balance", "decimal")]

    def rows(kind, **period):
        data = client.get(f"/desk/statement/statement.{kind}", period).content
        return [tuple(row.values.values()) for row in read_table(data, columns, zone=UTC)]

    assert rows("csv") == rows("xlsx") == [("charge", 70, 70), ("refund", -70, 0)]
    assert rows("csv", last="2027-06-01") == [("charge", 70, 70)]
    assert rows("csv", first="2027-06-02") == [("refund", -70, 0)]
    backwards = client.get("/desk/statement/statement.csv?first=2027-06-02&last=2027-06-01")
    assert "comes before the first" in backwards.text


@pytest.mark.parametrize(
    ("change", "answer"),
    [
        ({}, "A3 is in your fleet"),
        ({"base": "(outside)"}, "A3 is in your fleet"),
        ({"registration": "b1"}, "already has this registration"),
        ({"base": ""}, "This field is required"),
    ],
)
def test_an_aircraft_is_added_by_form(world, client_for, change, answer):
    posted = {"registration": "A3", "base": "ROOF", "turnaround_minutes": 7} | change
    assert answer in client_for(world.owner).post("/desk/fleet/", posted, follow=True).text
    assert world.alto.fleet.filter(turnaround_minutes=7).exists() == ("your fleet" in answer)


def test_a_turnaround_changes_and_an_aircraft_with_a_flight_cannot_retire(world, client_for):
    world.contest()
    client = client_for(world.owner)
    client.post("/desk/fleet/aircraft/A1/", {"turnaround_minutes": 20})
    assert world.alto.fleet.get(registration="A1").turnaround_minutes == 20
    assert "still has a flight" in client.post("/desk/fleet/aircraft/A1/retire/", follow=True).text
    assert client.post("/desk/fleet/aircraft/B1/retire/").status_code == 404
