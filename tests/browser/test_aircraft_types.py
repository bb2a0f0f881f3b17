import pytest
from playwright.sync_api import expect

from auctions.models import Sector, Vertiport
from tests.browser.chromium import PHONE
from tests.browser.test_administration import fill, fits, follow, press
from tests.world import World


@pytest.fixture
def world(transactional_db):
    return World()


def test_the_administrator_sets_the_rules_and_an_operator_meets_them(world, visit, screenshot):
    desk = visit(world.administrator)
    expect(desk.locator("li:not(.done)", has_text="Give every sector a radius")).to_be_visible()
    screenshot(desk, "types-checklist")
    follow(desk, "the types")
    follow(desk, "Add a type")
    fill(
        desk,
        Name="Hopper",
        Code="HOP",
        Range="15,5",
        Size="12",
        **{"Cruise speed": "120", "Top speed": "100"},
    )
    press(desk, "Save")
    expect(desk.get_by_text("cannot be below the cruise speed")).to_be_visible()
    screenshot(desk, "types-form")
    fill(desk, **{"Top speed": "150"})
    press(desk, "Save")
    expect(desk.get_by_role("row", name="Hopper")).to_contain_text("15.5 km")
    screenshot(desk, "types")

    follow(desk, "Settings")
    follow(desk, "Give every sector a radius")
    follow(desk, "Quay")
    fill(desk, **{"Largest aircraft": "14"})
    desk.get_by_label("Chargers").select_option(label="No")
    screenshot(desk, "types-vertiport")
    press(desk, "Save")
    follow(desk, "Narrows")
    fill(desk, Radius="2.5")
    expect(desk.locator(".map path.js-fill")).to_be_visible()
    screenshot(desk, "types-sector")
    press(desk, "Save")
    expect(desk.get_by_role("row", name="Narrows")).to_contain_text("2.5 km")
    expect(desk.locator(".map path.js-fill")).to_be_visible()
    screenshot(desk, "types-network")
    assert fits(visit(world.administrator, "/administration/network/", PHONE))
    quay = Vertiport.objects.get(code="QUAY")
    assert (quay.max_size_m, quay.chargers, Sector.objects.get().radius_km) == (14, False, 2.5)

    world.open()
    page = visit(world.owner, "/desk/fleet/", PHONE)
    follow(page, "A1")
    page.get_by_label("Type", exact=True).select_option(label="Hopper")
    press(page, "Save")
    expect(page.get_by_role("row", name="A1")).to_contain_text("Hopper")
    assert fits(page)
    screenshot(page, "types-fleet-phone")
    follow(page, "A1")
    page.get_by_role("link", name="Bid", exact=True).click()
    page.get_by_label("From Pier to").first.select_option(label="Roof")
    expect(page.get_by_text("Cannot be flown: the flight is too far: 19 km")).to_be_visible()
    screenshot(page, "types-editor-phone")

    world.bid(world.owner, "A1", 20, "QUAY", 1, 3)
    round = world.clear()
    page.goto("/desk/fleet/")
    follow(page, "A1")
    expect(page.get_by_label("Type", exact=True)).to_be_disabled()
    expect(page.get_by_text("it will have flown 11 km of its 15.5 km")).to_be_visible()
    screenshot(page, "types-aircraft-phone")
    desk.goto(f"/replay/rounds/{round.pk}/#slot=2")
    expect(desk.locator(".sector[data-state=full] .area")).to_be_visible()
    screenshot(desk, "types-replay")
