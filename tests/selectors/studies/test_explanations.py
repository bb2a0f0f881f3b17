import pytest
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied

from auctions.mechanism.analysis.explain import Cause, ChargeSplit
from auctions.selectors.studies.explanations import explain_charge, explain_menus, explainable_operators
from auctions.selectors.studies.reports import round_report
from auctions.selectors.studies.trends import trends


def test_the_winner_pays_the_displaced_value(world):
    round = world.contest()
    charge = explain_charge(world.teammate, round)
    assert (charge.won, charge.flights, charge.split) == (120, 1, ChargeSplit(70, 70, 0))
    assert explain_charge(world.regulator, round, "ALTO") == charge


def test_the_loser_learns_of_the_full_pad_and_the_next_free_landing(world):
    round = world.contest()
    ((route,),) = (menu.routes for menu in explain_menus(world.rival, round, ["B1"]))
    assert [obstacle.cause for obstacle in route.obstacles] == [Cause.PAD]
    departs, arrives = (round.grid.time(slot).astimezone(round.zone).strftime("%H:%M") for slot in (2, 3))
    assert route.alternative.text.startswith(f"Pier at {departs}")
    assert f"→ Quay at {arrives}" in route.alternative.text


def test_an_operator_is_shown_no_rivals_affairs(world):
    round = world.contest()
    assert explainable_operators(world.owner, round) == {"ALTO": "Alto"}
    with pytest.raises(ObjectDoesNotExist):
        explain_charge(world.owner, round, "BREEZE")
    with pytest.raises(ObjectDoesNotExist):
        explain_menus(world.owner, round, ["A1", "B1"])
    with pytest.raises(PermissionDenied):
        round_report(world.owner, round)
    with pytest.raises(PermissionDenied):
        trends(world.owner)


def test_a_round_is_explained_only_once_it_has_cleared(world):
    world.open()
    world.bid(world.owner, "A1", 120)
    with pytest.raises(ObjectDoesNotExist):
        explain_menus(world.administrator, world.close(), ["A1"])
