import re
from datetime import timedelta

import pytest

from auctions.models import Heartbeat, Trip
from auctions.services.health import beat
from tests.trips import add_trip


@pytest.fixture
def world(foggy, time_machine):
    """A1 and B1 are in the air for closed vertiports. A2's flight is cancelled, and so is that of a trip."""
    foggy.bid(foggy.owner, "A2", 30, "ROOF", 5, 7)
    foggy.trip = add_trip(foggy, foggy.rival, departs=6)
    foggy.two_in_the_air().fog(foggy.quay, foggy.roof)
    time_machine.move_to(foggy.now, tick=False)
    return foggy


def words(html):
    return " ".join(re.sub(r"<[^>]+>", "", html).split())


def banner(client, address="/alarms/banner/"):
    page = client.get(address).text
    return words(page.partition("<aside")[2].partition(">")[2].partition("</aside>")[0] or page)


def test_every_page_tells_an_operator_of_its_alarm_the_closure_and_what_is_cancelled(world, client_for):
    client = client_for(world.owner)
    assert banner(client) == (
        "A1 is in the air with nowhere to land. Quay is closed until 13:00: Fog. "
        "Fog: Quay, Roof are closed until 13:00. 1 of your flights is cancelled."
    )
    for address in ("/desk/", "/desk/fleet/", "/rounds/", "/account/"):
        assert banner(client, address) == banner(client), address
    assert "B1 is in the air" in banner(client_for(world.regulator))
    assert client_for(None).get("/alarms/banner/").status_code == 302


@pytest.mark.parametrize("name", ["owner", "regulator", "administrator"])
def test_everyone_reads_a_closures_reason_and_end(world, client_for, name):
    page = client_for(getattr(world, name)).get("/alarms/").text
    assert re.search("Fog Closed Quay, Roof .*13:00", words(page.partition('id="closures"')[2]))


def test_a_cancelled_flight_is_green_on_no_page(world, client_for):
    round, menu = world.round.pk, world.grant("A2").route.menu
    owner, rival = client_for(world.owner), client_for(world.rival)
    for client, address, stands in [
        (owner, "/desk/aircraft/", 1),
        (owner, "/desk/menus/", 1),
        (owner, f"/desk/menus/{menu.receipt}/", 0),
        (owner, f"/rounds/{round}/menus/", 1),
        (owner, f"/studies/rounds/{round}/explain/", 1),
        (rival, f"/desk/trips/{world.trip.pk}/", 0),
        (rival, f"/rounds/{round}/", 0),
    ]:
        page = client.get(address).text.partition("<main")[2]
        assert len(re.findall(r'badge success">[^<]*(?:[Gg]ranted|Won)', page)) == stands, address
        assert re.search(r'badge error"[^>]*>[^<]*[Cc]ancelled', page), address


def test_one_click_rebooks_from_the_notice(world, client_for):
    client, action = client_for(world.owner), f"/desk/reservations/{world.grant('A2').pk}/rebook/"
    assert all(action in client.get(address).text for address in ("/notices/", "/alarms/"))
    assert client_for(world.rival).post(action).status_code == 404
    assert "to leave between 13:00 and 14:00" in client.post(action, follow=True).text
    assert "rebooked already" in client.post(action, follow=True).text
    assert (Trip.objects.filter(operator=world.alto).count(), "cancelled" in banner(client)) == (1, False)


def test_of_two_who_answer_one_alarm_the_second_changes_nothing(world, client_for):
    flight, offer = world.flight("A1").pk, {"destination": "PIER", "alarm": world.alarm("A1").pk}
    assert (
        f'name="alarm" value="{offer["alarm"]}"'
        in client_for(world.owner).get(f"/alarms/{offer['alarm']}/").text
    )
    client_for(world.owner).post(
        f"/desk/flights/{flight}/divert/", offer | {"arrives_at": world.time(2).isoformat()}
    )
    second = client_for(world.administrator).post(
        f"/administration/flights/{flight}/divert/", offer | {"arrives_at": world.time(4).isoformat()}
    )
    assert ("just settled this alarm" in second.text, world.flight("A1").arrives_at) == (True, world.time(2))


def test_an_alarm_is_for_its_operator_and_the_administrator_to_settle(world, client_for, time_machine):
    time_machine.move_to(world.time(5), tick=False)
    address, owner = f"/alarms/{world.alarm('A1').pk}/", client_for(world.owner)
    landed = {"destination": "PIER", "landed_at": world.time(4).isoformat()}
    assert "A1 is overdue" in client_for(world.administrator).get("/administration/").text
    assert client_for(world.rival).get(address).status_code == 404
    assert client_for(world.rival).get(f"/desk/flights/{world.flight('A1').pk}/divert/").status_code == 404
    regulator = client_for(world.regulator)
    assert "Record the landing" not in regulator.get(address).text
    assert (regulator.post(address, landed).status_code, owner.post(address, {"note": "x"}).status_code) == (
        403,
        403,
    )
    assert "This field is required" in owner.post(address, {"landed_at": landed["landed_at"]}).text
    assert "Diverted to Pier" in words(owner.post(address, landed, follow=True).text)
    assert "yours was not" in owner.post(address, landed).text


@pytest.mark.parametrize(
    ("process", "says", "operators_too"),
    [
        ("scheduler", "The scheduler has been down since 12:00", True),
        ("clearing", "The clearing worker has been down since 12:00", True),
        ("background", "The background worker has been down since 12:00", False),
    ],
)
def test_the_desks_say_in_red_what_is_down(foggy, client_for, time_machine, process, says, operators_too):
    foggy.clear()
    time_machine.move_to(foggy.now, tick=False)
    administrator, owner = client_for(foggy.administrator), client_for(foggy.owner)
    assert "The scheduler is not running" in administrator.get("/administration/").text
    beat(Heartbeat.PROCESSES, now=foggy.now)
    state = administrator.get("/administration/status/").json()["state"]
    assert "Nothing needs your action" in administrator.get("/administration/").text
    later = foggy.now + timedelta(seconds=31)
    time_machine.move_to(later, tick=False)
    beat(set(Heartbeat.PROCESSES) - {process}, now=later)
    page = administrator.get("/administration/").text
    assert (f'note error"><strong>{says}' in page, "Nothing needs your action" in page) == (True, False)
    assert ("Not running" in page, says in banner(owner)) == (operators_too, operators_too)
    assert says in banner(administrator, "/administration/flights/")
    assert administrator.get("/administration/status/").json()["state"] != state
