"""Filing menus in the editor."""

import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from auctions.models import Menu
from auctions.services.network import editing
from tests.browser.chromium import DESKTOP, PHONE
from tests.world import PASSWORD

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.long]


@pytest.fixture
def world(world):
    """Its clock stands still, so that no test straddles the beat that decides a round's slots."""
    world.at = world.now
    return world


def choose(scope, label, moment):
    scope.get_by_label(label).select_option(str(int(moment.timestamp())))


def type_route(page, destination, bid, departs=None):
    route = page.get_by_role("group", name="Route 1", exact=True)
    route.get_by_label("From Pier to").select_option(label=destination)
    if departs:
        choose(route, "Departs", departs)
    route.get_by_label("Bid").fill(bid)
    return route


def on_file(world, aircraft="A1"):
    return Menu.objects.get(round=world.round, aircraft__registration=aircraft, latest=True)


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_menu_is_filed_amended_and_withdrawn(world, visit, screenshot, viewport):
    time = world.open().grid.time
    page = visit(world.owner, "/desk/aircraft/", viewport)
    screenshot(page, f"operator-menus-{viewport['width']}")
    assert page.get_by_role("link", name="Bid for A1").bounding_box()["y"] < 480
    page.get_by_role("link", name="Bid for A1").click()
    route = type_route(page, "Quay", "120", time(2))
    expect(route).to_contain_text("Quay landings 1")
    expect(route.get_by_label("Arrives").locator(":checked")).to_contain_text("(est.)")
    route.get_by_role("button", name="Also up to 15 min later, for less").click()
    expect(page.get_by_role("group", name="Route 4")).to_contain_text("Quay landings 1")
    screenshot(page, f"operator-editor-{viewport['width']}")
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
    page.get_by_role("button", name=f"File in round {world.round.pk}").click()
    expect(page.get_by_text("whether you won")).to_be_visible()
    assert on_file(world).timed_routes == tuple(
        world.route(bid, world.leg("QUAY", 2 + later, 4 + later))
        for later, bid in enumerate([120, 108, 96, 84])
    )

    page.get_by_role("link", name="Amend the menu of A1").click()
    choose(route, "Departs", time(0))
    page.get_by_role("group", name="Route 4").get_by_role("button", name="Remove", exact=True).click()
    route.get_by_label("Bid").press("Enter")
    expect(page.get_by_role("link", name="3 routes")).to_be_visible()
    assert on_file(world).timed_routes[0] == world.route(120, world.leg("QUAY", 0, 2))

    page.get_by_role("link", name="Amend the menu of A1").click()
    page.get_by_role("button", name="Withdraw the menu").click()
    expect(page.get_by_role("link", name="Bid for A1")).to_be_visible()
    assert on_file(world).withdrawn


def test_two_legs_through_a_sector_are_granted_and_replayed(world, visit, worker, screenshot):
    world.open()
    world.file(world.rival, "B1", world.route(70, world.leg("ROOF", 0, 3, ("NARROWS", 0, 1))))
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    route = type_route(page, "Quay", "200")
    route.get_by_role("button", name="Via a sector").click()
    route.get_by_role("button", name="Add a leg").click()
    route.get_by_label("From Quay to").select_option(label="Roof")
    expect(route).to_contain_text("Narrows sector 1")
    screenshot(page, "operator-two-legs")
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    legs = world.leg("QUAY", 0, 2, ("NARROWS", 0, 2)), world.leg("ROOF", 3, 5)
    assert on_file(world).timed_routes == (world.route(200, *legs),)

    page.get_by_role("searchbox").fill("half typed")
    world.at = None  # the worker reads the real clock
    world.close()
    expect(page.get_by_text(f"Granted in round {world.round.pk}")).to_be_visible(timeout=60_000)
    expect(page.locator("#summary")).to_contain_text("70.00")
    expect(page.get_by_role("row", name="A1")).to_contain_text(re.compile("Pier.*Quay.*Quay.*Roof", re.S))
    expect(page.get_by_role("searchbox")).to_have_value("half typed")
    page.get_by_role("link", name="Watch the replay").click()
    page.get_by_text("Every flight").click()
    flown = page.locator(".replay-flights-table tbody tr")
    expect(flown).to_contain_text([re.compile("A1.*Pier.*Quay.*Narrows"), re.compile("A1.*Quay.*Roof")])
    page.get_by_text("The map as a table").click()
    sector = page.locator(".replay-places-table").get_by_role("row", name="Sector Narrows")
    page.get_by_role("slider", name="Time").fill("1")
    expect(sector).to_contain_text("1 of 1")
    page.get_by_role("slider", name="Time").fill("2")
    expect(sector).to_contain_text("0 of 1")


def test_an_aircraft_comes_from_outside_and_leaves_again_with_a_stay_value(world, visit):
    world.add_aircraft(world.alto, None, "A3")
    time = world.open().grid.time
    page = visit(world.owner, "/desk/aircraft/A3/menu/")
    page.get_by_label("From outside to").select_option(label="Roof")
    choose(page, "Arrives", time(3))
    page.get_by_role("button", name="Add a leg").click()
    page.get_by_label("From Roof to").select_option(label="Outside the network")
    page.get_by_label("Bid, USD").fill("10")
    page.get_by_text("Stay value, and").click()
    page.get_by_label("Stay value").fill("12.5")
    expect(page.get_by_text("no more than the stay value")).to_be_visible()
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    menu = on_file(world, "A3")
    assert menu.timed_routes == (world.route(10, world.leg("ROOF", None, 3), world.leg(None, 4, 5)),)
    assert menu.stay_value == Decimal("12.50")


def test_a_route_that_cannot_be_granted_moves_to_a_free_time_in_one_step(world, visit):
    world.contest()
    world.open()
    page = visit(world.rival, "/desk/aircraft/B2/menu/")
    route = type_route(page, "Quay", "30")
    expect(route).to_contain_text("Quay has no free pad for a landing")
    route.get_by_role("button", name="which is free").click()
    expect(route).not_to_contain_text("Cannot be granted")
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    assert on_file(world, "B2").timed_routes == (world.route(30, world.leg("QUAY", 1, 3)),)


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_warning_moves_no_button(world, visit, screenshot, viewport):
    world.contest()
    world.open()
    page = visit(world.rival, "/desk/aircraft/B2/menu/", viewport)
    expect(page.locator("#capacity table")).to_be_visible()
    buttons = page.locator(".tools button, #add-route, #file")
    places = "all => all.map(b => b.getBoundingClientRect().top + (b.id === 'file' ? 0 : scrollY))"
    before = buttons.evaluate_all(places)
    expect(type_route(page, "Quay", "30")).to_contain_text("Cannot be granted")
    screenshot(page, f"operator-warning-{viewport['width']}")
    assert buttons.evaluate_all(places) == before


def test_a_leg_that_comes_back_from_outside_follows_the_leg_before(world, visit):
    time = world.open().grid.time
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    route = type_route(page, "Outside the network", "30", time(4))
    route.get_by_role("button", name="Add a leg").click()
    route.get_by_label("From outside to").select_option(label="Roof")
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    assert on_file(world).timed_routes == (
        world.route(30, world.leg(None, 4, 5), world.leg("ROOF", None, 6)),
    )


def test_typed_routes_outlast_a_closure_and_the_turn_of_the_round(world, visit, screenshot):
    first = world.open()
    page = visit(world.owner, "/desk/aircraft/A1/menu/", PHONE)
    route = type_route(page, "Quay", "12")
    editing.save_places(None, [(type(world.quay), "QUAY", {"arrivals": 0})], now=world.now)
    expect(route).to_contain_text("Cannot be granted as things stand. Quay is closed to landings")

    world.clear()
    world.wait(minutes=10)
    second = world.open()
    assert second.grid.slot(first.starts_at) == -2
    expect(page.get_by_text(f"What you typed is kept, for round {second.pk}")).to_be_visible()
    page.keyboard.type("3")
    expect(route.get_by_label("Bid")).to_have_value("123")
    button = page.get_by_role("button", name=f"File in round {second.pk}, 10 min later")
    expect(button).to_be_visible()
    screenshot(page, "operator-turnover")
    button.click()
    expect(page.get_by_text("Moved 10 min later")).to_be_visible()
    assert on_file(world).timed_routes == (world.route(123, world.leg("QUAY", 0, 2)),)


def test_a_menu_that_misses_the_deadline_is_filed_with_one_more_click(world, visit, screenshot):
    first = world.open()
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    page.route("**/desk/state/", lambda request: None)  # the page has not heard yet
    type_route(page, "Roof", "55.5", first.grid.time(4))
    world.clear()
    world.wait(minutes=5)
    second = world.open()
    page.get_by_role("button", name=f"File in round {first.pk}").click()
    expect(page.get_by_role("alert")).to_contain_text(f"Round {first.pk} closed before this menu arrived")
    screenshot(page, "operator-missed")
    page.get_by_role("button", name=f"File in round {second.pk}").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    assert Menu.objects.get().timed_routes == (world.route(55.5, world.leg("ROOF", 3, 5)),)


def test_typed_routes_outlast_signing_in_again(world, visit):
    world.open()
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    type_route(page, "Roof", "40")
    page.context.clear_cookies(name="sessionid")
    with page.expect_popup() as popup:
        page.get_by_role("link", name="sign in again").click()
    popup.value.get_by_label("Username").fill("owner")
    popup.value.get_by_label("Password").fill(PASSWORD)
    popup.value.get_by_role("button", name="Sign in").click()
    expect(page.get_by_text("lost touch")).to_be_hidden()
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()


def test_a_menu_of_200_routes_is_amended(world, visit):
    world.open()
    routes = [world.route(bid, world.leg("ROOF", bid % 10, bid % 10 + 2)) for bid in range(200)]
    world.file(world.owner, "A1", *routes)
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    expect(page.locator("#add-route")).to_be_disabled()
    page.locator("[data-field=bid]").last.fill("7")
    page.locator("#file").click()
    expect(page.get_by_role("link", name="200 routes")).to_be_visible()
    assert on_file(world).timed_routes == (*routes[:-1], world.route(7, *routes[-1].legs))


def test_a_teammates_menu_is_shown_before_it_can_be_replaced(world, visit, screenshot):
    world.open()
    page, idle = (visit(user, "/desk/aircraft/A1/menu/") for user in (world.owner, world.teammate))
    type_route(page, "Roof", "40")
    world.bid(world.teammate, "A1", 77)
    expect(idle.get_by_label("Bid, USD")).to_have_value("77.00")
    expect(page.get_by_text("On file: version 1, by teammate")).to_be_visible()
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("alert")).to_contain_text("has changed since you read it")
    expect(page.get_by_role("cell", name="77.00")).to_be_visible()
    screenshot(page, "operator-stale")
    assert on_file(world).version == 1
    page.get_by_role("button", name="File in round").click()
    expect(page.get_by_role("link", name="1 route")).to_be_visible()
    assert on_file(world).timed_routes[0].bid == 40
