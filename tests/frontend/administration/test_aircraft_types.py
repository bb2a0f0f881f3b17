from auctions.models import Aircraft, AircraftType, Vertiport
from auctions.selectors.market.checklist import safeguards
from auctions.selectors.market.terms import get_market

HOPPER = {"name": "Hopper", "code": "HOP", "cruise_speed": 100, "top_speed": 200, "range_km": "8"}


def test_a_type_that_cancels_a_flight_is_previewed_first(world, desk):
    desk("add-type").press("Save", **HOPPER)
    world.contest()
    preview = desk("aircraft", "A1").press("Save", type="HOP")
    assert ("is too far: 11 km" in preview.text, Aircraft.objects.get(registration="A1").type) == (True, None)
    preview.press(next(label for label in preview.forms if label.startswith("Confirm")))
    assert (world.cancelled(), Aircraft.objects.get(registration="A1").type.code) == (["A1"], "HOP")
    assert "is in use" in desk("type", "HOP").press("Remove this type").text
    desk("aircraft", "A1").press("Save", type="")
    desk("type", "HOP").press("Remove this type")
    assert not AircraftType.objects.filter(code="HOP").exists()


def test_the_rules_start_off_and_the_checklist_follows_them(world, desk):
    assert not any(safeguards(get_market()).values())
    desk("settings").press("Save", top_speed=320, types_required="on")
    desk("place", "QUAY").press("Save", chargers="False")
    desk("place", "NARROWS").press("Save", radius_km="1,5")
    assert all(safeguards(get_market()).values())
    assert desk("settings").html.count('<li class="done">') == 4


def test_a_form_that_says_nothing_of_chargers_leaves_them(world, desk):
    for code, had in (("PIER", True), ("QUAY", False)):
        Vertiport.objects.filter(code=code).update(chargers=had)
        desk("place", code).press("Save", stands=9, chargers=[])
        assert Vertiport.objects.values_list("stands", "chargers").get(code=code) == (9, had)
