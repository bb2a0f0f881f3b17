"""A dispatcher reports a flight from a phone."""

from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from auctions.models import Flight
from tests.browser.chromium import PHONE
from tests.world import World


def test_one_tap_on_a_phone_reports_a_take_off_and_one_more_the_landing(transactional_db, visit, screenshot):
    world = World(at=timezone.now() - timedelta(minutes=20))
    world.contest()
    page = visit(world.owner, "/desk/reservations/", PHONE)
    button = page.get_by_role("button", name="Took off now")
    box = button.bounding_box()
    assert box["height"] >= 44
    assert box["y"] + box["height"] < PHONE["height"]
    screenshot(page, "operator-reports")
    button.click()
    expect(page.get_by_text("A1 took off at")).to_be_visible()
    page.get_by_role("button", name="Landed now").click()
    expect(page.get_by_text("A1 landed at")).to_be_visible()
    assert Flight.objects.get().progress(timezone.now()) == "flown"
