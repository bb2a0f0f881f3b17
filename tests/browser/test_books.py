"""The books and the upload of a published list, as the administrator uses them."""

from datetime import timedelta

from playwright.sync_api import expect

from auctions.models import Vertiport
from auctions.services.money.invoicing import issue_invoices
from tests import published


def test_an_invoice_prints_by_itself(world, visit):
    world.contest()
    issue_invoices(None, now=world.now + timedelta(days=32))
    page = visit(world.owner, "/desk/statement/")
    page.get_by_role("link", name="Invoice 1").click()
    page.emulate_media(media="print")
    expect(page.get_by_role("row", name="Total")).to_contain_text("70.00")
    expect(page.locator(":is(nav, button, footer):visible")).to_have_count(0)


def test_places_are_chosen_by_their_sort(world, visit):
    pads = [("H1", "One", 37.7, -122.2), ("F1", "Field", 37.6, -122.1, "small_airport")]
    page = visit(world.administrator, "/administration/network/upload/")
    file = {"name": "airports.csv", "mimeType": "text/csv", "buffer": published.ourairports(pads)}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Small airport (1)").uncheck()
    for label in ("Arrivals", "Departures", "Stands"):
        page.get_by_label(label, exact=True).fill("2")
    page.get_by_role("button", name="Save 1 place").click()
    expect(page.get_by_text("Places added or changed: 1.")).to_be_visible()
    assert Vertiport.objects.get(stands=2, code__in=["H1", "F1"]).code == "H1"
