import pytest
from playwright.sync_api import expect

from auctions.services.accounts import users
from tests.browser.chromium import PHONE

pytestmark = pytest.mark.long

MARKUP = "<b>x</b> 5%{y}"


def drawn(chart, axis):
    expect(chart.locator(".main-svg").first).to_be_visible()
    return chart.locator("[data-chart]").evaluate(f"plot => plot.data.map(trace => trace.{axis})")


def card(page, heading):
    return page.locator("section", has=page.get_by_role("heading", name=heading))


def test_the_loser_asks_what_would_have_won(worker, world, visit, screenshot):
    round = world.contest()
    page = visit(world.rival, f"/studies/rounds/{round.pk}/explain/", PHONE)
    expect(page.get_by_text("Quay has no free pad for a landing")).to_be_visible()
    expect(page.get_by_text("Nearest free alternative: Pier at")).to_be_visible()
    page.get_by_role("button", name="What would have won?").click()
    expect(page.get_by_text("Lowest winning bid 120.00")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    screenshot(page, "explain-phone")


def test_the_regulator_studies_a_round_and_follows_the_trends(worker, world, visit, screenshot):
    users.save_operator(None, "BREEZE", {"name": MARKUP}, now=world.now)
    round = world.contest()
    page = visit(world.regulator, "/studies/")
    page.get_by_role("link", name=str(round)).click()
    share = card(page, "Share of requests granted")
    assert drawn(share, "x") == [[1, 0]]
    assert share.locator(".ytick").all_text_contents() == ["Alto", MARKUP]
    share.get_by_text("Table").click()
    assert share.locator("tbody td").all_inner_texts() == ["100%", "0%"]

    page.get_by_label("Vertiport").select_option("QUAY")
    page.get_by_role("button", name="Add a pad").click()
    expect(page.get_by_role("heading", name="Welfare would have been 70.00")).to_be_visible()
    assert drawn(card(page, "Charges"), "x") == [[70, 0], [0, 0]]
    screenshot(page, "study")

    page.get_by_role("link", name="Answers").click()
    assert drawn(card(page, "Revenue"), "y") == [[70]]
