"""Fog closes three vertiports while all three roles watch, until the last diversion is recorded."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from auctions.models import Alarm, Flight, Heartbeat, Vertiport
from auctions.services.events.delivering import deliver
from auctions.services.network.editing import save_place
from tests.browser.chromium import PHONE
from tests.fog import FogWorld
from tests.receiver import Receiver

FOGGED = {"QUAY": "Quay", "ROOF": "Roof", "DOCK": "Dock"}


@pytest.fixture
def world(transactional_db, time_machine, settings):
    """At 12:20 A1 is in the air for Quay, B1 for Roof and B2 for Dock. A2 is to leave for Roof at 12:40."""
    settings.VERTIPORT_WEBHOOKS_PRIVATE = True
    world = FogWorld()
    for code, latitude, longitude in [("DOCK", 37.70, -122.20), ("HILL", 37.70, -122.46)]:
        place = {"name": code.title(), "latitude": latitude, "longitude": longitude}
        save_place(
            None, Vertiport, code, place | {"arrivals": 1, "departures": 1, "stands": 2}, now=world.now
        )
    world.bid(world.owner, "A2", 30, "ROOF", 5, 7)
    world.bid(world.rival, "B2", 60, "DOCK", 0, 5)
    world.two_in_the_air()
    alive = [Heartbeat(name, world.now + timedelta(days=1)) for name in Heartbeat.PROCESSES]
    Heartbeat.objects.bulk_create(alive)
    time_machine.move_to(world.now, tick=False)
    return world


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def aircraft(page, state):
    """Those that the live map marks so."""
    return page.locator(f".aircraft.{state}")


def test_fog_from_the_closure_to_the_last_diversion(world, visit, screenshot, time_machine):
    with Receiver() as overseer, Receiver() as alto:
        hooks = [overseer.subscribe(world.regulator, world.now), alto.subscribe(world.owner, world.now)]
        manager, regulator = visit(world.administrator), visit(world.regulator)
        dispatcher = visit(world.owner, "/desk/map/", viewport=PHONE)
        expect(manager.get_by_text("Nothing needs your action")).to_be_visible()
        for page in (regulator, dispatcher):
            expect(page.locator(".replay[data-time]")).to_be_visible()
            expect(page.locator(".banner p")).to_have_count(0)

        manager.get_by_role("link", name="Close a place").click()
        for name in FOGGED.values():
            manager.get_by_label(name).check()
        manager.get_by_label("Reason", exact=True).fill("Fog")
        press(manager, "Save")
        expect(manager.get_by_text("Every policy cancels just this")).to_be_visible()
        screenshot(manager, "fog-1-preview")
        press(manager, "Confirm")

        # Nobody reloads a page.
        tasks = manager.locator("#attention .tasks strong")
        expect(tasks).to_have_text(
            [f"{name} is in the air with nowhere to land." for name in ("B1", "A1", "B2")]
        )
        for page, alarms in ((manager, 3), (regulator, 3), (dispatcher, 1)):
            expect(page.locator(".vertiport[data-state=closed]")).to_have_count(3)
            expect(aircraft(page, "alarmed")).to_have_count(3)
            expect(page.locator(".replay-situation").get_by_text("Nowhere to land")).to_have_count(alarms)
            expect(page.locator(".replay-situation")).to_contain_text("Fog")
        expect(dispatcher.locator(".banner .alarming")).to_have_text(
            "A1 is in the air with nowhere to land. Quay is closed until 13:30: Fog."
        )
        for name, page in (("manager", manager), ("regulator", regulator), ("dispatcher", dispatcher)):
            screenshot(page, f"fog-2-{name}")

        dispatcher.locator(".banner").get_by_role("link", name="A1 is in the air").click()
        screenshot(dispatcher, "fog-3-offers")
        press(dispatcher, "Divert to Pier")
        screenshot(dispatcher, "fog-4-cancelled")
        press(dispatcher, "Rebook A2 at 12:40")
        expect(dispatcher.get_by_text("A2's flight is now a trip")).to_be_visible()
        dispatcher.goto("/desk/map/")
        expect(tasks).to_have_count(2)

        manager.get_by_role("link", name="Divert it : B1").click()
        screenshot(manager, "fog-5-offers")
        press(manager, "Divert to Hill")
        expect(aircraft(regulator, "diverted")).to_have_count(2)

        time_machine.move_to(world.time(6), tick=False)
        expect(tasks).to_have_text(["B2 is overdue, and nobody has said where it landed."])
        expect(regulator.locator(".banner .alarming")).to_contain_text("B2 is overdue")
        expect(aircraft(regulator, "alarmed")).to_have_count(1)
        screenshot(regulator, "fog-6-overdue")
        manager.get_by_role("link", name="Record the outcome").click()
        manager.get_by_label("Landed at").select_option(label="Pier")
        manager.get_by_label("Time").select_option(label="12:33")
        screenshot(manager, "fog-7-outcome")
        press(manager, "Record the landing")

        expect(manager.get_by_text("Nothing needs your action")).to_be_visible()
        for page in (manager, regulator, dispatcher):
            expect(page.locator(".vertiport[data-state=closed]")).to_have_count(3)
            expect(page.locator(".banner .alarming, .aircraft.alarmed")).to_have_count(0)
        for hook in hooks:
            deliver(hook.pk, timezone.now)

    landings = Flight.objects.standing().values_list("aircraft__registration", "destination__code")
    assert dict(landings) == {"A1": "PIER", "B1": "HILL", "B2": "PIER"}
    assert list(Alarm.objects.values_list("outcome", flat=True)) == ["diverted"] * 3
    assert (overseer.forged, alto.forged) == ([], [])
    for receiver, at_risk, landed in ((alto, ["A1"], []), (overseer, ["A1", "B1", "B2"], ["B2"])):
        assert story(receiver) == {
            "closure.added": [None],
            "flight.cancelled": ["A2"],
            "alarm.raised": at_risk,
            "flight.diverted": at_risk,
            "alarm.resolved": at_risk,
        } | ({"flight.landed": landed} if landed else {})


def story(receiver):
    """By type: the aircraft that its events were about. None may be missing in between."""
    numbers, found = [event["id"] for event in receiver.events], {}
    assert numbers == list(range(numbers[0], numbers[-1] + 1))
    for event in receiver.events:
        if event["type"].startswith(("closure", "flight", "alarm")):
            found.setdefault(event["type"], []).append(event["data"].get("aircraft"))
    return found
