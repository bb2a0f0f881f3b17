"""A webhook from its form to its log, sent by a real worker."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_administration import fill, press
from tests.deployment.stack import wait_for
from tests.receiver import Receiver

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.long]


def test_a_webhook_is_added_tested_and_sent_what_happens(
    world, visit, settings, process_environment, request, screenshot
):
    settings.VERTIPORT_WEBHOOKS_PRIVATE, process_environment["VERTIPORT_WEBHOOKS_PRIVATE"] = True, "1"
    request.getfixturevalue("worker")
    page = visit(world.owner, "/account/webhooks/")
    with Receiver() as receiver:
        fill(page, Address=receiver.url)
        press(page, "Add the webhook")
        receiver.secret, receiver.answers = page.locator("#secret").inner_text(), [500]
        screenshot(page, "webhook-secret")
        press(page, "Send a test")
        expect(page.get_by_role("row", name="webhook.test")).to_contain_text("answered 500", timeout=60_000)
        world.open()
        wait_for("the event", lambda: receiver.types == ["round.opened"])
        press(page, "Send a test")
        expect(page.get_by_text("Delivered", exact=True)).to_have_count(2)
        screenshot(page, "webhook-log")
