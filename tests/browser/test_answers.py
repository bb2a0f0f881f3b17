from playwright.sync_api import expect

from auctions.services.answers import tallies
from tests.browser.chromium import PHONE
from tests.browser.test_studies import card, drawn


def test_a_regulator_on_a_phone_is_two_clicks_from_a_chart_and_its_download(world, visit):
    day = world.contest().starts_at.astimezone(world.round.zone).date()
    tallies.catch_up()
    page = visit(world.regulator, viewport=PHONE)
    page.get_by_role("navigation", name="Sections").get_by_role("link", name="Answers").click()
    page.get_by_role("link", name="turns away most demand").click()
    page.get_by_label("To", exact=True).fill(f"{day.year + 1}-01-01")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#finding")).to_contain_text("“Quay: pads”, with 1 turned away")
    assert drawn(card(page, "by place"), "x") == [[1]]
    [[hours]] = drawn(card(page, "by hour"), "z")
    assert list(filter(None, hours)) == [1]
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    with page.expect_download() as download:
        card(page, "by place").get_by_role("link", name="Download CSV").click()
    assert "QUAY,pad,Quay: pads,1,0,0" in download.value.path().read_text(encoding="utf-8")
