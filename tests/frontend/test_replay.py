import json
import re
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auctions.formats.case_file import write_case
from auctions.models import Operator, Round, Vertiport
from auctions.selectors.replay.one_round import round_replay
from auctions.services.accounts import users
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle
from tests.formats.replay_cases import bay_case


def data_in(response):
    assert response.status_code == 200
    return json.loads(re.search(r'id="replay-data"[^>]*>(.*?)</script>', response.text, re.DOTALL)[1])


def imported(world, case):
    round = lifecycle.import_round(None, write_case(case).encode(), "bay.json", now=world.now)
    clearing.clear_round(round.pk, clock=lambda: world.now)
    return round


@pytest.mark.parametrize("name", ["replay:round", "replay:offline"])
def test_each_viewer_gets_only_the_money_that_it_may_see(world, client_for, name):
    world.open()
    world.bid(world.owner, "A1", "8765.43")
    world.bid(world.rival, "B1", "4321.98")
    world.bid(world.rival, "B2", "1357.91", "ROOF")
    url = reverse(name, args=[world.clear().pk])

    whole = data_in(client_for(world.regulator).get(url))
    assert whole["accounts"]["ALTO"]["charge"] == "4321.98"
    assert whole["counterfactuals"].keys() == {"ALTO", "BREEZE"}

    response = client_for(world.teammate).get(url)
    own = data_in(response)
    assert own["accounts"] == {"ALTO": whole["accounts"]["ALTO"]}
    assert [(route["aircraft"], route.get("bid")) for route in own["routes"]] == [
        ("A1", "8765.43"),
        ("B2", None),
    ]
    assert own["counterfactuals"] == {}
    assert own["use"] == whole["use"]
    assert "1357.91" not in response.text
    assert "8765.43" not in client_for(world.rival).get(url).text


def test_later_edits_leave_a_round_as_it_was(world):
    round = world.contest()
    editing.save_place(None, Vertiport, "QUAY", {"name": "Jetty", "stands": 9, "latitude": 38}, now=world.now)
    users.save_operator(None, "ALTO", {"name": "Tenor"}, now=world.now)
    data = round_replay(world.regulator, round)
    assert data["vertiports"][1] == {"id": "QUAY", "name": "Quay", "latitude": 37.8, "longitude": -122.27}
    assert data["use"]["stand"]["QUAY"]["capacity"] == [2] * 12
    assert data["operators"][0] == {"id": "ALTO", "name": "Alto", "livery": 0}


def test_an_operator_keeps_its_colour_when_another_joins(world):
    first = world.contest()
    users.save_operator(None, "AARDVARK", {"name": "Aardvark"}, now=world.now)
    world.add_aircraft(Operator.objects.get(code="AARDVARK"), "ROOF", "R1")
    world.open()
    later = round_replay(world.regulator, world.clear())
    liveries = {one["id"]: one["livery"] for one in later["operators"]}
    assert liveries == {"ALTO": 0, "BREEZE": 1, "AARDVARK": 2}
    assert round_replay(world.regulator, first)["operators"] == later["operators"][1:]


def test_a_round_marks_the_legs_that_were_cancelled_later(world):
    world.open()
    world.file(world.owner, "A1", world.route(120, world.leg("QUAY", 1, 2), world.leg("ROOF", 6, 7)))
    round = world.clear()
    before = round_replay(world.rival, round)
    world.at = round.grid.time(3)
    world.give_back(world.owner, "A1")
    after = round_replay(world.rival, round)
    assert ["cancelled" in leg for leg in after["routes"][0]["legs"]] == [False, True]
    assert (after["routes"][0]["status"], after["use"]) == ("granted", before["use"])
    assert "cancelled" not in before["routes"][0]["legs"][1]


def test_only_cleared_rounds_have_a_replay_and_imported_ones_are_for_overseers(world, client_for):
    case_round, open_round = imported(world, bay_case()), world.open()
    regulator, operator = client_for(world.regulator), client_for(world.owner)
    for name in ("replay:round", "replay:offline"):
        assert regulator.get(reverse(name, args=[open_round.pk])).status_code == 404
        assert regulator.get(reverse(name, args=[case_round.pk])).status_code == 200
        assert operator.get(reverse(name, args=[case_round.pk])).status_code == 404
    with pytest.raises(Round.DoesNotExist):
        round_replay(world.owner, case_round)
    assert "bay.json" in regulator.get(reverse("replay:index")).text
    assert "bay.json" not in operator.get(reverse("replay:index")).text


def test_the_file_is_a_download_that_refers_to_nothing(world, client_for):
    case = bay_case()
    named = replace(case.vertiports["DOCK"], name="</script><b>x</b>")
    round = imported(world, replace(case, vertiports={**case.vertiports, "DOCK": named}))
    response = client_for(world.regulator).get(reverse("replay:offline", args=[round.pk]))
    assert response["Content-Disposition"] == f'attachment; filename="replay-round-{round.pk}.html"'
    assert data_in(response)["vertiports"][0]["name"] == named.name
    markup = re.sub(r"<script.*?</script>", "", response.text, flags=re.DOTALL)
    assert re.findall(r'(?:src|href)="(.*?)"', markup) == ["data:,"]


def test_the_list_makes_no_more_queries_as_it_grows(world, client_for):
    client = client_for(world.owner)

    def queries():
        world.open()
        round = world.clear()
        with CaptureQueriesContext(connection) as made:
            assert reverse("replay:round", args=[round.pk]) in client.get(reverse("replay:index")).text
        return len(made)

    assert queries() == queries()


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("?day=2027-03-14", 302),
        ("?day=0001-01-01", 200),
        ("?day=soon", 200),
        ("days/2027-02-30/", 404),
        ("days/9999-12-31/", 404),
        ("days/2000-01-01/", 200),
        ("days/2999-12-31/offline/", 200),
    ],
)
def test_any_day_can_be_asked_for(world, client_for, path, status):
    assert client_for(world.owner).get(reverse("replay:index") + path).status_code == status
