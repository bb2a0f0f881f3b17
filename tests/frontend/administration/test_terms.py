from decimal import Decimal

import pytest
from django.urls import reverse

from auctions.models import Market, Operator, Sector, Vertiport
from auctions.services.errors import RefusedError
from auctions.services.market import configuration


def stand_tables():
    return dict(Vertiport.objects.values_list("code", "stand_congestion"))


def test_the_next_round_opens_on_the_terms_that_were_set(desk, world):
    desk("terms").press("Save", pricing="status-quo", congestion_weight="2.5", max_gap="0.75")
    desk("congestion", resource="arrival", place="ROOF").press("Save", shape="table", entries="0, 1, 4")
    page = desk("weights")
    assert "1.0986" in page.text  # ln(1 + 2)
    page.press("Save", weighting="fleet-size")
    round = world.open()
    assert (round.pricing, round.congestion_weight) == ("status-quo", "2.5")
    assert round.max_gap == Decimal("0.0075")
    assert round.congestion["arrival"] == {"ROOF": ["0", "1", "4"]}
    assert round.weights == {"ALTO": "1.0986", "BREEZE": "1.0986"}


def test_a_shape_is_fitted_to_every_place_and_plotted_as_it_is_saved(desk):
    curve = {"shape": "near-full", "cost": "0.5", "free_percent": 50}
    desk("congestion").press("Save", **curve)
    assert stand_tables()["PIER"] == ["0", "0", "0", "0", "0.5", "2", "4.5"]
    assert stand_tables()["QUAY"] == ["0", "0", "0.5"]
    plot = desk.client.get(reverse("administration:curve"), {**curve, "capacity": 6}).json()
    assert plot["lines"] == [{"name": "Capacity 6", "costs": [0, 0, 0, 0, 0.5, 2, 4.5]}]


@pytest.mark.parametrize(
    ("entries", "problem"),
    [
        ("0, 5, 6", "must be convex"),
        ("1, 2", "must start at 0"),
        ("0, x", "Entry 2"),
        ("0, 1e9", "up to 10,000,000"),
        ("", "needs a value"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(desk, entries, problem):
    assert problem in desk("congestion", resource="sector").press("Save", shape="table", entries=entries).text
    assert Sector.objects.get().congestion == []


def test_a_stale_form_for_all_places_does_not_undo_a_table_for_one(desk):
    everywhere = desk("congestion")
    desk("congestion", place="ROOF").press("Save", shape="table", entries="0 7")
    refused = everywhere.press("Save", shape="linear")
    assert "Someone else has changed this for Roof to 0, 7." in refused.text
    assert stand_tables() == {"PIER": [], "QUAY": [], "ROOF": ["0", "7"]}
    refused.press("Save")
    assert stand_tables() == {code: ["0", "1"] for code in ("PIER", "QUAY", "ROOF")}


def test_stale_weights_are_merged_or_refused_whole(desk):
    first, second, third = (desk("weights") for _ in range(3))
    first.press("Save", weighting="by-hand", **{"weight-ALTO": "2"})
    second.press("Save", **{"weight-BREEZE": "3"})
    assert "for Alto to 2." in third.press("Save", **{"weight-ALTO": "5"}).text
    assert dict(Operator.objects.values_list("code", "weight")) == {"ALTO": Decimal(2), "BREEZE": Decimal(3)}
    assert Market.objects.get().weighting == "by-hand"


def test_stale_settings_do_not_undo_others(desk):
    first, second = desk("settings"), desk("settings")
    first.press("Save", time_zone="Europe/Paris", currency="eur")
    second.press("Save", horizon_slots=36)
    assert Market.objects.values_list("time_zone", "currency", "horizon_slots").get() == (
        "Europe/Paris",
        "EUR",
        36,
    )


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"slot_minutes": 10}, "Pause the market"),
        ({"cadence_slots": 13}, "never sold"),
        ({"currency": "E1"}, "three-letter"),
    ],
)
def test_settings_that_cannot_hold_are_refused(desk, world, fields, problem):
    world.open()
    assert problem in desk("settings").press("Save", **fields).text


@pytest.mark.parametrize("zone", ["Factory", "localtime"])
def test_a_zone_that_stands_for_no_place_is_neither_offered_nor_taken(desk, world, zone):
    assert f'value="{zone}"' not in desk("settings").html
    with pytest.raises(RefusedError, match="time_zone: Name a time zone"):
        configuration.update_market(None, {"time_zone": zone}, now=world.now)


def test_a_market_that_has_such_a_zone_keeps_it_until_another_is_chosen(desk, world):
    Market.objects.update(time_zone="Factory")
    desk("settings").press("Save", name="Harbour")
    assert Market.objects.values_list("name", "time_zone").get() == ("Harbour", "Factory")
    assert world.contest().status == "cleared"
    assert 'value="Factory"' not in desk("settings").press("Save", time_zone="UTC").html
