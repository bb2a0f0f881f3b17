import pytest
from playwright.sync_api import expect

from auctions.models import ApiToken
from tests.browser.chromium import DESKTOP, PHONE

VIEWPORTS = pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@VIEWPORTS
def test_a_token_is_shown_once_and_revoked(world, visit, screenshot, viewport):
    page = visit(world.owner, "/account/tokens/", viewport)
    page.get_by_label("Name").fill("Dispatch system")
    page.get_by_role("button", name="Make a token").click()
    expect(page.locator("#secret")).to_contain_text("vpx_")
    page.get_by_role("button", name="Copy the token").click()
    assert page.evaluate("getSelection().toString()") == page.locator("#secret").inner_text()
    screenshot(page, f"tokens-{viewport['width']}")
    assert fits(page)
    page.reload()
    expect(page.locator("#secret")).to_have_count(0)
    page.get_by_role("button", name="Revoke Dispatch system").click()
    expect(page.get_by_text("Revoked", exact=True)).to_be_visible()
    assert ApiToken.objects.get().revoked_at


def test_the_reference_is_read_with_no_sign_in_on_a_phone(transactional_db, visit, screenshot):
    page = visit(None, "/api/v1/docs/", PHONE)
    page.get_by_role("link", name="menus", exact=True).click()
    page.get_by_text("File or amend a menu").click()
    expect(page.get_by_text("Accepted is not granted")).to_be_visible()
    screenshot(page, "api-reference-phone")
    assert fits(page)


def test_a_signed_in_user_tries_a_write_in_the_reference(world, visit, screenshot):
    page = visit(world.owner, "/account/tokens/")
    page.get_by_role("link", name="API reference").click()
    page.get_by_role("link", name="tokens", exact=True).click()
    page.get_by_text("Make a token", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("vpx_")
    screenshot(page, "api-reference")
