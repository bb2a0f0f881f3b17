"""The live map in a browser. tests/browser/test_fog.py has all three roles watching it."""

import re
from datetime import timedelta

from playwright.sync_api import expect

from auctions.services.flights.disruptions import Decision
from auctions.services.network import closures
from tests.browser.test_replay import DRAWN, middle, symbol
from tests.frontend.test_replay_day import DAY, local


def poll(page):
    """Spares the test the wait for the next turn."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_the_map_follows_the_present_and_goes_back_and_ahead(world, visit, time_machine, screenshot):
    time_machine.move_to(local(DAY, 9))
    world.open()
    world.bid(world.owner, "A2", 10, "ROOF", 0, 1)
    world.bid(world.owner, "A1", 120, "QUAY", 8, 10)
    world.bid(world.rival, "B1", 70, "ROOF", 10, 11)
    grid = world.clear().grid
    time_machine.move_to(grid.time(9))
    page = visit(world.administrator)
    clock, slider = page.locator(".replay-clock"), page.get_by_role("slider", name="Time")
    expect(clock).to_have_text(re.compile(rf"{grid.time(9).astimezone(world.round.zone):%H:%M}:\d\d Live"))
    drawn = page.evaluate(DRAWN)
    assert (drawn["flying"], drawn["parked"]) == (["A1"], {"PIER": 2, "QUAY": 0, "ROOF": 1})
    expect(page.locator(".aircraft[data-id=A1]")).to_have_class(re.compile("unreported"))

    page.get_by_role("button", name="Zoom out").click()
    page.mouse.click(*middle(symbol(page, "QUAY")))
    zoomed = page.locator(".basemap-ruler").get_attribute("style")
    expect(page.locator(".replay-arrivals tbody tr")).to_contain_text(["A1PierNot reported"])
    expect(page.locator(".replay-arrivals .badge")).to_have_class("badge warning")
    expect(page.get_by_role("link", name="Close it")).to_have_attribute("href", re.compile("place=QUAY$"))
    fog = {"reason": "<b>Fog</b>", "ends_at": local(DAY, 11, 30)}
    closures.add_closure(None, [world.quay], fog, now=world.now, decision=Decision.parse("random"))
    time_machine.move_to(grid.time(10) + timedelta(minutes=1))
    expect(page.locator(".replay-situation")).to_contain_text("<b>Fog</b>: closed until 11:30")
    expect(page.locator(".aircraft.alarmed")).to_have_attribute("data-id", "A1")
    expect(page.locator(".replay-arrivals tbody tr")).to_contain_text(["Nowhere to land"])
    expect(page.locator(".vertiport[data-id=QUAY][data-state=closed] .used")).to_have_text("0")
    assert page.locator(".basemap-ruler").get_attribute("style") == zoomed
    screenshot(page, "live")

    slider.press("Escape")
    slider.press("End")
    expect(clock).to_contain_text("As granted")
    assert page.evaluate(DRAWN)["parked"] == {"PIER": 1, "QUAY": 0, "ROOF": 2}
    page.get_by_role("button", name="Earlier today").click()
    expect(page.get_by_role("button", name="Earlier today")).to_be_hidden()
    slider.press("Home")
    expect(clock).to_have_text("09:00 Earlier")
    assert page.evaluate(DRAWN)["parked"] == {"PIER": 4, "QUAY": 0, "ROOF": 0}
    page.get_by_role("button", name="Now", exact=True).click()
    expect(clock).to_contain_text("Live")
    expect(page.get_by_role("button", name="Earlier today")).to_be_visible()

    page.route("**/live/pulse/*", lambda route: route.fulfill(body="not the market"))
    poll(page)
    poll(page)
    expect(page.locator(".replay-lost")).to_be_visible()
    page.unroute("**/live/pulse/*")
    poll(page)
    expect(page.locator(".replay-lost")).to_be_hidden()
