import re
from datetime import UTC, datetime

import pytest
import time_machine
from playwright.sync_api import expect

from auctions.models import CapacityRule, Flight, Round, User, Vertiport
from tests.browser.chromium import DESKTOP, PHONE
from tests.world import PASSWORD, World


def follow(page, name):
    page.locator("main").get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, **values):
    for label, value in values.items():
        page.get_by_label(label, exact=True).fill(value)


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.fixture
def world(transactional_db):
    return World()


def test_from_an_empty_market_to_its_first_round(transactional_db, visit, screenshot):
    page = visit(User.objects.create_superuser("founder", password=PASSWORD))
    screenshot(page, "administration-empty")
    follow(page, "Set the time zone")
    page.get_by_label("Time zone").select_option("Europe/Paris")
    press(page, "Save")

    follow(page, "Add at least two vertiports")
    page.locator(".basemap-plot .main-svg").first.wait_for()
    screenshot(page, "administration-world")
    page.locator(".map").click(position={"x": 600, "y": 150})
    expect(page.locator(".basemap-ruler")).to_have_text(re.compile(r"^(50|100) km"))
    screenshot(page, "administration-region")
    follow(page, "Add a vertiport here")
    expect(page.get_by_label("Latitude")).not_to_be_empty()
    expect(page.locator(".map")).to_have_attribute("aria-busy", "false")
    fill(page, Name="Issy", Code="ISSY", Latitude="48.83", Longitude="2.27", Stands="4")
    expect(page.locator(".map")).to_have_attribute("aria-busy", "false")
    page.locator(".map").click(position={"x": 200, "y": 150})
    expect(page.get_by_label("Latitude")).not_to_have_value("48.83")
    screenshot(page, "administration-first-vertiport")
    press(page, "Save")
    issy = Vertiport.objects.get()
    assert 48.83 < issy.latitude < 48.9
    assert 2.2 < issy.longitude < 2.27

    follow(page, "Upload a file")
    sheet = "Code;Name;Latitude;Longitude;Stands\nDEF;La Défense;48,892;2,236;3\n".encode("cp1252")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": sheet}
    )
    press(page, "Preview")
    expect(page.get_by_role("rowheader", name="La Défense")).to_be_visible()
    screenshot(page, "administration-sheet")
    press(page, "Save 1 place")

    follow(page, "Overview")
    follow(page, "Add an operator")
    fill(page, Name="Alto", Code="ALTO")
    press(page, "Save")
    follow(page, "Add aircraft")
    fill(page, Registrations="A1 A2")
    page.get_by_label("Parked at").select_option(label="Issy")
    press(page, "Add")
    follow(page, "Add a user")
    fill(page, Username="dispatch", Password=PASSWORD)
    press(page, "Save")

    follow(page, "Overview")
    expect(page.locator(".chosen .steps .done")).to_have_count(5)
    follow(page, "Open one round")
    press(page, "Open the round")
    expect(page.get_by_text("0 of 2")).to_be_visible()
    assert Round.objects.get(status="open").time_zone == "Europe/Paris"


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_closure_is_previewed_confirmed_and_its_stranded_flight_diverted(
    world, visit, screenshot, viewport
):
    world.open()
    world.bid(world.owner, "A1", 120, "QUAY", 0, 3)
    world.bid(world.rival, "B1", 70, "QUAY", 3, 4)
    world.clear()
    with time_machine.travel(world.round.starts_at):
        page = visit(world.administrator, viewport=viewport)
        follow(page, "Close a place")
        page.get_by_label("Quay").check()
        fill(page, Reason="Fog")
        press(page, "Save")
        expect(page.get_by_text("No cancellation makes room")).to_be_visible()
        screenshot(page, f"administration-preview-{viewport['width']}")
        assert fits(page)
        assert not CapacityRule.objects.exists()
        press(page, "Confirm")
        expect(page.get_by_text("A1 is in the air with nowhere to land")).to_be_visible()
        screenshot(page, f"administration-stranded-{viewport['width']}")
        follow(page, "Capacity")
        expect(page.locator("td.heat-over")).to_have_text(["1/0"])
        screenshot(page, f"administration-capacity-{viewport['width']}")
        assert fits(page)

        follow(page, "Overview")
        follow(page, "Divert it : A1")
        follow(page, "Another place or time")
        page.get_by_label("Lands at").select_option(label="Roof")
        screenshot(page, f"administration-divert-{viewport['width']}")
        press(page, "Record the diversion")
        follow(page, "Flights")
        follow(page, "Past disruptions")
        expect(page.get_by_text("A1 was diverted to Roof")).to_be_visible()
    assert [(flight.destination.code, bool(flight.cancelled_at)) for flight in Flight.objects.all()] == [
        ("ROOF", False),
        ("QUAY", True),
    ]


def test_the_overview_follows_the_round_by_itself(world, visit):
    round = world.open()
    page = visit(world.administrator)
    world.bid(world.owner, "A1", 120)
    expect(page.get_by_text("1 of 4")).to_be_visible()
    world.clear()
    expect(page.get_by_role("row", name=f"{round.pk} Cleared")).to_be_visible()


def test_the_plot_follows_the_shape_and_the_log_shows_it(world, visit, screenshot):
    page = visit(world.administrator, "/administration/terms/")
    follow(page, "Set all stands")
    press(page, "None")
    page.get_by_label("Pier").check()
    page.get_by_role("radio", name="A table").check()
    page.get_by_label("Costs of 0, 1, 2").fill("0, 5, 6")
    expect(page.get_by_text("must be convex")).to_be_visible()
    page.get_by_role("radio", name="Near full").check()
    fill(page, Cost="2")
    expect(page.get_by_text("0, 0, 0, 0, 2, 8, 18")).to_be_visible()
    expect(page.locator(".chart .point")).to_have_count(7)
    press(page, "Save")

    log = visit(world.regulator, "/administration/log/")
    fill(log, About="pier")
    press(log, "Filter")
    expect(log.get_by_text("stand congestion: none → 0, 0, 0, 0, 2, 8, 18")).to_be_visible()
    screenshot(log, "administration-log")


def test_a_medical_aircraft_from_outside_gets_a_priority_flight(world, visit, screenshot):
    page = visit(world.administrator, "/administration/flights/", PHONE)
    follow(page, "Place a priority flight")
    fill(page, Registration="MEDIC1")
    press(page, "Continue")
    screenshot(page, "administration-unknown")
    press(page, "Add MEDIC1 and go on")
    fill(page, Purpose="Medical transfer")
    page.get_by_label("To", exact=True).select_option(label="Roof")
    expect(page.get_by_label("Departs")).to_be_hidden()
    page.get_by_label("Then on to").select_option(label="Outside the network")
    expect(page.get_by_label("Departs")).to_be_visible()
    screenshot(page, "administration-priority")
    press(page, "Place the flight")
    expect(page.get_by_text("Medical transfer")).to_have_count(2)


def test_the_form_asks_which_of_a_repeated_time_is_meant(transactional_db, visit, screenshot):
    with time_machine.travel(datetime(2027, 11, 6, 20, tzinfo=UTC)):
        page = visit(World().administrator, "/administration/capacity/override/?place=ROOF")
        fill(page, Until="2027-11-07T01:30", Arrivals="1", Reason="Works")
        press(page, "Save")
        page.get_by_label("The second, 01:30 PST").check()
        screenshot(page, "administration-repeated-hour")
        press(page, "Save")
        expect(page.get_by_text("7 Nov 2027, 01:30 PST")).to_be_visible()
    assert CapacityRule.objects.get().ends_at == datetime(2027, 11, 7, 9, 30, tzinfo=UTC)
