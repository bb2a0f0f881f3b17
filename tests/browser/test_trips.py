"""Trips and timetables, as a dispatcher enters and follows them."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from auctions.models import Flight, Menu, Trip
from auctions.selectors.trips.board import board
from tests.browser.chromium import PHONE
from tests.trips import TripWorld

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def world(transactional_db, time_machine):
    """At 09:00 on a Tuesday. The open round closes at 09:05, and sells 09:15 to 10:10."""
    world = TripWorld(datetime(2027, 6, 1, 16, tzinfo=UTC))
    world.open()
    time_machine.move_to(world.now)
    return world


def field(page, label):
    return page.get_by_label(label, exact=True)


def test_a_shuttle_is_entered_once_and_flies_for_ten_rounds_against_a_rival(
    world, visit, time_machine, screenshot
):
    world.timetable(world.rival, "09:20", bid=400, every_minutes=40, return_after_minutes=5)
    page = visit(world.owner, "/", {"width": 900, "height": 860})  # too narrow for the map to load
    page.get_by_role("link", name="Set up a timetable").click()
    field(page, "From").select_option(label="Pier")
    field(page, "To").select_option(label="Quay")
    typed = {"First departure": "0920", "Every, min": "20", "Until": "1200", "Worth, USD": "150"}
    for label, text in (typed | {"Return after, min": "5", "Flight number": "AL 10"}).items():
        field(page, label).fill(text)
    expect(page.locator("#hints")).to_contain_text(re.compile(r"Today\s+09:20, 09:40, 10:00, … 12:00"))
    screenshot(page, "timetable-form")
    page.get_by_role("button", name="Save timetable").click()
    page.get_by_role("link", name="See its trips").click()
    expect(page.get_by_role("row", name="AL 10").first).to_contain_text("Bidding")

    for _ in range(10):
        world.next_round()
    time_machine.move_to(world.now)

    trips = list(board(world.owner, world.now).filter(departs_at__lte=world.now + timedelta(minutes=30)))
    assert [trip.state for trip in trips] == ["flown", "granted", "granted", "granted"]
    late = [(trip.leaves_at - trip.departs_at) // timedelta(minutes=1) for trip in trips]
    assert late == [5, 0, 5, 0]
    rivals = Flight.objects.filter(aircraft__operator=world.breeze, origin=world.pier)
    assert {trip.departs_at for trip in trips[::2]} <= {flight.begins_at for flight in rivals}
    assert not Menu.objects.exclude(filed_by=None).exists()
    expect(page.get_by_role("link", name="Not reported 1")).to_be_visible()
    expect(page.get_by_role("link", name="Missed 0")).to_be_visible()
    expect(page.get_by_role("row", name="AL 10").nth(1)).to_contain_text(
        re.compile(r"10:05–10:15.*5 min later", re.S)
    )
    screenshot(page, "board")


def test_a_first_trip_on_a_phone_takes_a_few_taps_and_one_screen(world, visit, screenshot):
    page, taps = visit(world.owner, "/", PHONE), []
    screenshot(page, "board-empty")

    def tap(control, count=1):
        """A list takes two taps. Nothing may need scrolling to."""
        box = control.bounding_box()
        assert (page.evaluate("scrollY"), box["y"] + box["height"] <= PHONE["height"]) == (0, True)
        taps.append(count)
        return control

    tap(page.get_by_role("link", name="Add your first trip")).click()
    for label, choice in (("From", "Pier"), ("To", "Quay"), ("Day", "Tomorrow")):
        tap(field(page, label), 2).select_option(label=choice)
    for label, keys in (("Time", "0730"), ("Worth, USD", "120")):
        tap(field(page, label)).press_sequentially(keys)
    expect(tap(page.get_by_role("button", name="07:30 120.00"), 0)).to_be_enabled()
    screenshot(page, "trip-form-phone")
    assert page.evaluate("[document.documentElement.scrollWidth, typeof Plotly]") == [
        PHONE["width"],
        "undefined",
    ]
    tap(page.get_by_role("button", name="Add trip")).click()
    expect(page.get_by_role("row", name="Tomorrow 07:30")).to_contain_text("No round sells its time yet")
    assert sum(taps) == 10
    trip = Trip.objects.get()
    assert (trip.departs_at, trip.bid) == (datetime(2027, 6, 2, 14, 30, tzinfo=UTC), 120)


def test_a_trip_is_picked_on_the_map_and_moved_to_a_free_time(world, visit, screenshot):
    page = visit(world.owner, "/desk/trips/new/")
    dots = page.locator("#map .scatterlayer .point")
    for place in (2, 1):  # Roof, then Quay
        box = dots.nth(place).bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=50)
        page.wait_for_timeout(350)  # or Plotly takes the two for a double click
    page.get_by_role("button", name="Allow an empty flight").click()
    field(page, "Worth, USD").fill("$99")
    page.get_by_role("button", name=re.compile(r"09:40 \d")).click()
    expect(page.locator("#hints")).to_contain_text("can leave at 09:40")
    screenshot(page, "trip-form")
    page.get_by_role("button", name="Add trip").click()
    expect(page.get_by_role("row", name="09:40")).to_contain_text(
        re.compile(r"Roof → Quay\s+99.00\sUSD\s+Bidding")
    )


def test_ticks_and_typing_outlast_a_round_and_the_ticked_trips_are_changed(
    world, visit, time_machine, screenshot
):
    timetable = world.timetable(world.owner, "09:20", every_minutes=60, reference="AL")
    page = visit(world.owner, "/", PHONE)
    assert page.get_by_role("row", name="09:20").first.bounding_box()["y"] < 400
    for clock in ("11:20", "12:20"):
        page.get_by_label(f"Choose AL at {clock}").first.check()
    page.get_by_role("searchbox").fill("half typed")
    world.next_round()
    time_machine.move_to(world.now)
    expect(page.get_by_role("row", name="09:20").first).to_contain_text("Granted")
    expect(page.get_by_role("searchbox")).to_have_value("half typed")
    expect(page.locator("#chosen")).to_contain_text("2 chosen")
    screenshot(page, "board-phone")
    page.get_by_role("button", name="Change…").click()
    field(page, "Worth, USD").fill("250")
    page.get_by_role("button", name="Change 2 trips").click()
    expect(page.get_by_text("2 trips are changed")).to_be_visible()
    assert [trip.departs_at.hour for trip in timetable.trips.filter(bid=250)] == [18, 19]


def test_a_trip_is_checked_added_and_withdrawn_without_scripts(world, visit):
    page = visit(world.owner, "/desk/trips/new/", scripts=False)
    field(page, "From").select_option(label="Pier")
    field(page, "To").select_option(label="Quay")
    page.get_by_role("button", name="Show free times").click()
    expect(page.locator("#hints")).to_contain_text("A1 can leave at 09:15")
    field(page, "Worth, USD").fill("80")
    field(page, "Worth, USD").press("Enter")
    page.get_by_label("Choose Trip").last.check()
    page.get_by_role("button", name="Withdraw…").click()
    page.get_by_role("button", name="Withdraw 1 trip").click()
    expect(page.get_by_text("1 trip is withdrawn")).to_be_visible()
    assert Trip.objects.get().status == "withdrawn"
