"""Previews that warn, and fields that take what people type."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from auctions.models import Route, Vertiport
from tests.browser.chromium import DESKTOP, PHONE
from tests.formats.tables.test_books import by_odfpy, by_xlsxwriter, by_xlwt

pytestmark = pytest.mark.long

LONG_TITLE = "Remarks_of_the_duty_dispatcher_for_the_morning_shift_<b>only</b>"


@pytest.mark.parametrize("sheet", ["menus", "fleet", "places"])
def test_a_preview_names_what_was_not_read(world, visit, screenshot, sheet):
    departs = f"{world.open().grid.time(2):%H%M}Z"
    user, path, write, header, row = {
        "menus": (
            world.owner,
            "/desk/upload/",
            by_xlsxwriter,
            ["Reg", "ETD", "To", "Bid (USD)"],
            ["A1", departs, "Quay", "$1,250"],
        ),
        "fleet": (
            world.owner,
            "/desk/fleet/upload/",
            by_xlwt,
            ["Reg", "Base", "TAT"],
            ["A3", "Roof", "20 min"],
        ),
        "places": (
            world.administrator,
            "/administration/network/upload/",
            by_odfpy,
            ["Code", "Name", "Lat", "Lon"],
            ["F", "Ferry", "N37.79", "122°23'37\"W"],
        ),
    }[sheet]
    data = write([["Monday"], [*header, LONG_TITLE], row, row, ["Total"]], hidden_rows=[3])
    page = visit(user, path)
    page.locator("input[type=file]").set_input_files({"name": "sheet", "mimeType": "", "buffer": data})
    page.get_by_role("button", name="Preview").click()
    note = page.locator(".note", has_text="Check how the file was read")
    for said in ("Row 4 (hidden)", "Row 5 (totals)", 'hidden sheet "Old"', LONG_TITLE):
        expect(note).to_contain_text(said)
    if sheet == "places":
        expect(page.locator(".map")).to_contain_text("Ferry")
    for name, size in (("desktop", DESKTOP), ("phone", PHONE)):
        page.set_viewport_size(size)
        screenshot(page, f"warnings-{sheet}-{name}")
        assert note.evaluate("note => note.scrollWidth <= note.clientWidth")


def test_later_bids_start_from_a_bid_as_the_server_reads_it(world, visit, screenshot):
    world.open()
    page = visit(world.owner, "/desk/aircraft/A1/menu/")
    page.locator("[data-field=to]").select_option("QUAY")
    bid, later = page.locator("[data-field=bid]").first, page.locator("[data-do=later]").first
    bid.fill("1.250")
    later.click()
    expect(page.locator(".advice")).to_contain_text("write 1250 or 1.25")
    screenshot(page, "typed-bid")
    bid.fill("1,250")
    later.click()
    expect(page.locator("[data-field=bid]")).to_have_count(4)
    page.locator("#file").click()
    page.wait_for_url("**/desk/aircraft/")
    assert sorted(Route.objects.values_list("bid", flat=True)) == list(map(Decimal, (875, 1000, 1125, 1250)))


def test_the_map_follows_degrees_with_minutes_and_seconds(world, visit, screenshot):
    page = visit(world.administrator, "/administration/network/places/PIER/")
    page.get_by_label("Latitude").fill("37°45'N")
    page.get_by_label("Longitude").fill("W122 18")
    with page.expect_response(lambda answer: "W122" in answer.url) as asked:
        page.get_by_label("Longitude").blur()
    assert asked.value.json()["home"][0] == {"latitude": 37.75, "longitude": -122.3}
    screenshot(page, "typed-degrees")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Pier is saved")).to_be_visible()
    assert Vertiport.objects.values_list("latitude", "longitude").get(code="PIER") == (37.75, -122.3)
