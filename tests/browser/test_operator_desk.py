"""The rest of the desk: many menus at once, the fleet, reservations and the statement."""

import pytest
from playwright.sync_api import expect

from auctions.models import Aircraft, Flight, Menu
from tests.browser.chromium import PHONE

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def world(world):
    """Its clock stands still, so that no test straddles the beat that decides a round's slots."""
    world.at = world.now
    return world


def upload(page, text):
    sheet = {"name": "sheet.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("CSV or Excel file").set_input_files(sheet)
    page.get_by_role("button", name="Preview").click()


def test_a_fleet_and_its_menus_are_uploaded(world, visit, screenshot):
    departs = f"{world.open().grid.time(2).astimezone(world.round.zone).isoformat()}"
    page = visit(world.owner, "/desk/fleet/", PHONE)
    page.get_by_role("link", name="Upload a fleet").click()
    screenshot(page, "operator-fleet-upload")
    upload(page, "Aircraft,Vertiport\nA3,Roof\n")
    screenshot(page, "operator-fleet-preview")
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("row", name="A3")).to_contain_text("Roof")

    page.get_by_role("link", name="Menus").click()
    page.get_by_role("link", name="Upload menus").click()
    upload(page, f"Aircraft,Departs,To,Bid\nA1,{departs},Quay,10\nA3,{departs},Qay,20\n")
    expect(page.get_by_role("alert")).to_contain_text('Row 3, column To: there is no vertiport "Qay"')
    screenshot(page, "operator-upload")
    upload(page, f"Aircraft,Departs,To,Bid\nA1,{departs},Quay,10\nA3,{departs},Quay,20\n")
    expect(page.get_by_role("row", name="A3")).to_contain_text("20.00")
    assert not Menu.objects.exists()
    page.get_by_role("button", name="File 2 menus").click()
    expect(page.get_by_role("link", name="With a menu 2")).to_be_visible()


def test_the_loser_copies_its_menu_forward(world, visit, screenshot):
    world.contest()
    world.open()
    page = visit(world.rival, "/desk/copy/", PHONE)
    expect(page.get_by_text("1 route cannot be granted")).to_be_visible()
    screenshot(page, "operator-copy")
    page.get_by_role("button", name="Put it off to a free time").click()
    expect(page.get_by_text("Put off 1 route by up to 5 min")).to_be_visible()
    page.get_by_role("button", name="File 1 menu").click()
    expect(page.get_by_role("link", name="Amend the menu of B1")).to_be_visible()


def test_the_winner_gives_back_its_flight_reads_its_statement_and_retires_the_aircraft(
    world, visit, screenshot
):
    world.contest()
    page = visit(world.owner, "/desk/reservations/", PHONE)
    expect(page.locator(".timeline rect")).to_have_count(1)
    screenshot(page, "operator-reservations")
    page.get_by_role("link", name="What did it cost?").click()
    expect(page.locator("dl div", has_text="So it cost")).to_contain_text("70.00")
    page.go_back()
    page.get_by_role("button", name="Give back").click()
    expect(page.get_by_text("A1's flight is given back")).to_be_visible()
    assert Flight.objects.get().cancelled_at

    page.get_by_role("link", name="Statement").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    assert ",charge,,120.00,70.00,70.00,USD" in download.value.path().read_text("utf-8-sig")

    page.get_by_role("link", name="Fleet").click()
    page.get_by_role("link", name="A1").click()
    screenshot(page, "operator-aircraft")
    page.get_by_role("button", name="Retire A1").click()
    expect(page.get_by_text("A1 is retired")).to_be_visible()
    assert Aircraft.objects.get(registration="A1").retired_at
