"""No bid reaches anyone who may not see it, and no list slows down as it grows."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auctions.api.reference import document
from auctions.models import Flight
from auctions.selectors.rounds.exports import EXPORTS

WON, LOST, OPEN = "7391.57", "4817.23", "6653.19"


def reads(**values):
    """Every GET in the schema whose parameters these values fill, with its parameters in the query."""
    for template, methods in document()["paths"].items():
        if "get" in methods and set(re.findall(r"{(\w+)}", template)) <= values.keys():
            query = {p["name"] for p in methods["get"].get("parameters", ()) if p["in"] == "query"}
            yield template.removeprefix("/api/v1/").format(**values), query


@pytest.fixture
def everything(world):
    """All that a client can read of a market in which Breeze has won, lost, and bid in the open round."""
    world.open()
    world.bid(world.owner, "A1", 10, "ROOF")
    world.file(
        world.rival,
        "B1",
        world.route(LOST, world.leg("ROOF", 4, 5)),
        world.route(WON, world.leg("QUAY", 1, 2)),
    )
    rounds = [world.clear().pk, world.open().pk]
    world.bid(world.rival, "B2", OPEN)
    flight = Flight.objects.get(aircraft__registration="B1")
    ids = {"flight_id": flight.pk, "reservation_id": flight.reservation_id}
    day = flight.begins_at.astimezone(world.round.zone).date()
    paths = set()
    for round_id, registration in zip(rounds, ["B1", "B2"], strict=True):
        for name in EXPORTS:
            for path, query in reads(round_id=round_id, registration=registration, name=name, day=day, **ids):
                paths |= {path, f"{path}?operator=BREEZE" if "operator" in query else path}

    def read(client):
        answers = [client.send("GET", path) for path in paths]
        assert max(answer.status_code for answer in answers) < 500
        text = b"".join(answer.content for answer in answers).decode("latin-1")
        return {amount for amount in (WON, LOST, OPEN) if amount in text}

    return read


def test_each_role_reads_only_its_share(everything, owner, rival, regulator, administrator):
    assert everything(rival) == {WON, LOST, OPEN}
    assert everything(owner) == set()
    assert everything(regulator) == everything(administrator) == {WON, LOST}


def test_a_rivals_menu_cannot_be_told_from_none(world, owner, administrator, menu):
    world.bid(world.rival, "B1", OPEN)
    counts = [client.get(f"rounds/{world.round.pk}/")["filed"] for client in (owner, administrator)]
    assert counts == [{}, {"Breeze": 1}]
    path = f"rounds/{world.round.pk}/menus/"
    for method, tail in (("GET", ""), ("GET", "history/"), ("DELETE", "")):
        filed, none = (owner.send(method, f"{path}{name}/{tail}") for name in ("B1", "B2"))
        assert (filed.status_code, filed.content) == (none.status_code, none.content)
    assert owner.post(path, menu("B1", OPEN), 400)["message"] == "B1: is not in your fleet"


@pytest.mark.parametrize("query", ["ordering=bid", "bid__gte=5", "route__bid=5"])
def test_no_list_is_filtered_or_ordered_by_an_amount(owner, query):
    owner.get(f"reservations/?{query}", 400)


def test_the_seed_is_secret_until_closing(world, administrator):
    path = f"rounds/{world.open().pk}/"
    assert administrator.get(path)["seed"] is None
    assert administrator.post(path + "close/")["seed"] == world.round.seed


def test_no_list_makes_more_queries_as_it_grows(world, owner, administrator):
    def queries():
        counts = {}
        for client in (owner, administrator):
            for path, query in reads(round_id=world.round.pk, registration="A1"):
                if "page" in query:
                    with CaptureQueriesContext(connection) as made:
                        client.send("GET", path)
                    counts[client, re.sub(r"\d+", "ID", path)] = len(made)
        return counts

    def add_rows(number):
        rule = {
            "vertiport": "PIER",
            "stands": 50,
            "daily_from": "01:00",
            "daily_until": "02:00",
            "reason": f"x{number}",
        }
        administrator.post("capacity-rules/", rule, 201)
        limit = {"name": f"x{number}", "vertiports": ["PIER", "ROOF"], "window_minutes": 5, "maximum": 50}
        administrator.post("rolling-limits/", limit, 201)
        world.add_user(f"user{number}", "operator", world.alto)
        world.open()
        for name in ("A1", "A2")[:number]:
            for bid in range(1, number + 1):
                world.bid(world.owner, name, bid, "ROOF")
        for reservation in world.clear().reservations.all():
            administrator.post(f"reservations/{reservation.pk}/cancel/?decision=random", {"reason": "x"})
        administrator.post(f"rounds/{world.round.pk}/studies/", {"kind": "pricing"}, 202)

    add_rows(1)
    few = queries()
    add_rows(2)
    assert queries() == few
