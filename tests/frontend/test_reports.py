import re
from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.models import Aircraft, Flight, Notice
from tests.frontend.operators.reading import words
from tests.trips import add_trip
from tests.world import World

NOON = datetime(2027, 6, 1, 19, tzinfo=UTC)


@pytest.fixture
def at(time_machine):
    """Moves the clock to a minute past noon."""
    return lambda minute: time_machine.move_to(NOON + timedelta(minutes=minute), tick=False)


@pytest.fixture
def world(db, at):
    """A trip has A1 fly from Pier at 12:20 to Quay at 12:30."""
    at(0)
    world = World()
    world.open()
    add_trip(world, world.owner, 90, departs=1, latest=1)
    world.clear()
    return world


@pytest.fixture
def owner(world, client_for):
    return client_for(world.owner)


def offered(client, query=""):
    return {
        tap.label: tap for _, taps in client.get(f"/desk/reservations/{query}").context["due"] for tap in taps
    }


def press(client, label, query=""):
    fields = offered(client, query)[label].fields | {"list": query.lstrip("?") or "current"}
    return words(client.post(f"/desk/flights/{Flight.objects.get().pk}/report/", fields, follow=True))


@pytest.mark.parametrize(
    ("minute", "labels", "asks"),
    [
        (4, [], []),
        (10, ["Took off now", "Leaves 10 min late"], ["Took off now"]),
        (23, ["Took off now", "Took off at 12:20", "Leaves 13 min late"], []),
        (45, ["Flew 12:20–12:30", "Took off now"], ["Took off now"]),
        (55, ["Flew 12:20–12:30"], []),
    ],
)
def test_the_buttons_follow_the_clock_and_ask_before_what_is_not_on_time(owner, at, minute, labels, asks):
    at(minute)
    taps = offered(owner)
    assert (list(taps), [label for label, tap in taps.items() if tap.question]) == (labels, asks)


def test_one_tap_each_for_a_delay_a_take_off_and_a_landing(owner, at):
    at(18)
    assert "A1 is 10 min late. Its slots are 12:30 to 12:40." in press(owner, "Leaves 10 min late")
    at(32)
    assert "In the air 12 min late" in press(owner, "Took off now")
    at(41)
    assert "A1 landed at 12:41." in press(owner, "Landed now")
    assert (offered(owner), "Flown 12 min late" in words(owner.get("/desk/reservations/?past"))) == ({}, True)


def test_no_tap_lands_a_flight_at_a_closed_vertiport(world, owner, at):
    at(22)
    world.cut(world.quay, 2, 9, arrivals=0)
    page = owner.get(f"/desk/flights/{Flight.objects.get().pk}/")
    assert (offered(owner), page.context["taps"], "nowhere to land" in page.text) == ({}, [], True)


def test_no_page_calls_a_silent_flight_flown(world, owner, client_for, at):
    at(120)
    flight, administrator = Flight.objects.get(), client_for(world.administrator)
    pages = [
        *((owner, path) for path in ("/desk/reservations/?past", f"/desk/flights/{flight.pk}/")),
        *((owner, path) for path in (f"/desk/trips/{flight.trip_id}/", "/desk/?show=not-reported")),
        (administrator, "/administration/flights/?state=unreported"),
    ]

    def badges():
        return [
            set(re.findall(r'class="badge[^>]*>(Flown|Not reported)<', c.get(path).text)) for c, path in pages
        ]

    assert badges() == [{"Not reported"}] * 5
    press(owner, "Flew 12:20–12:30", "?unreported")
    assert badges() == [{"Flown"}] * 3 + [set()] * 2


def test_typed_times_are_checked_and_a_rival_finds_no_such_flight(world, owner, client_for, at):
    at(40)
    path = f"/desk/flights/{Flight.objects.get().pk}/"
    assert [client_for(world.rival).post(url).status_code for url in (path, f"{path}report/")] == [404, 404]
    assert "in the future" in owner.post(path, {"departed_at": "12:22", "landed_at": "1255"}).text
    assert "Give the time" in owner.post(path, {}).text
    assert "Took off at 12:22." in words(owner.post(path, {"departed_at": "1222"}, follow=True))
    assert "Landed at 12:33." in words(owner.post(path, {"landed_at": "12:33"}, follow=True))


def test_the_administrator_corrects_one_time_and_the_other_keeps_its_seconds(world, owner, client_for, at):
    at(20.5)
    press(owner, "Took off now")
    at(39)
    press(owner, "Landed now")
    path, client = (
        f"/administration/flights/{Flight.objects.get().pk}/correct/",
        client_for(world.administrator),
    )
    form = {"departed_at": "12:20", "landed_at": "12:39", "reason": "Tower's log"}
    assert "changes nothing" in client.post(path, form).text
    assert "Landed at 12:31, not 12:39." in words(
        client.post(path, form | {"landed_at": "12:31"}, follow=True)
    )
    assert (Flight.objects.get().departed_at.second, "Tower's log" in Notice.objects.first().text) == (
        30,
        True,
    )
    client.post(path, form | {"landed_at": "12:31", "no_show": "on"})
    assert Flight.objects.get().progress(world.now) == "no-show"


def test_a_sheet_is_stored_only_when_its_preview_is_confirmed(world, owner, client_for, at):
    at(40)
    sheet = owner.get("/desk/flights/reports.csv").getvalue().replace(b",,,,\r\n", b",12:21,12:32,,\r\n")
    preview = owner.post("/desk/flights/upload/", {"sheet": SimpleUploadedFile("day.csv", sheet)})
    assert ("12:21 12:32 Flown" in words(preview), Flight.objects.get().reported) == (True, False)
    confirmation = {"file": preview.context["packed"]}
    assert client_for(world.rival).post("/desk/flights/upload/", confirmation).status_code == 400
    owner.post("/desk/flights/upload/", confirmation)
    assert Flight.objects.get().landed_at == NOON + timedelta(minutes=32)


def test_an_operator_swaps_grounds_and_releases(world, owner):
    path = "/desk/fleet/aircraft/A1/"
    assert [str(aircraft) for aircraft in owner.get(path).context["beside"]] == ["A2"]
    assert owner.post(f"{path}swap/", {"other": "B1"}).status_code == 404
    owner.post(f"{path}swap/", {"other": "A2"})
    assert "Swapped to A2" in owner.get("/desk/reservations/").text
    assert "Give one line" in owner.post(f"{path}ground/", follow=True).text
    assert "Release A1" in owner.post(f"{path}ground/", {"reason": "Rotor"}, follow=True).text
    owner.post(f"{path}release/")
    assert (world.cancelled(), Aircraft.objects.filter(grounded=True).exists()) == ([], False)
