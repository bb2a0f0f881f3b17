import re
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auctions.models import Batch, Change, Flight, LedgerEntry, Market, Reservation, Round, User, Vertiport
from auctions.services.network import editing
from auctions.services.network.closures import add_closure
from auctions.services.rounds import lifecycle
from frontend.administration.urls import urlpatterns


def test_it_counts_menus_and_shows_no_amount(desk, world):
    world.open()
    world.bid(world.owner, "A1", "731.19")
    page = desk("index")
    assert "Aircraft with a menu 1 of 4" in page.text
    assert "731.19" not in page.html


def test_its_state_changes_with_a_menu_and_with_the_round(desk, world):
    world.open()
    state, status = desk("index").context["state"], reverse("administration:status")
    assert desk.client.get(status).json() == {"state": state, "done": 0, "total": 4}
    world.bid(world.owner, "A1", 10)
    filed = desk.client.get(status).json()["state"]
    world.close()
    assert len({state, filed, desk.client.get(status).json()["state"]}) == 3


def test_the_schedule_starts_and_pauses(desk, world):
    page = desk("index").press("Start the schedule")
    assert not Market.objects.get().paused
    page.press("Pause the schedule")
    assert Market.objects.get().paused


def test_a_round_is_opened_and_closed_by_hand_once(desk):
    page = desk("open-round").press("Open the round", minutes=30)
    assert "is open until 08:30" in page.text
    assert page.press("Close now").path == reverse("rounds:detail", args=[Round.objects.get().pk])
    assert "is closed, not open" in page.press("Close now").text


@pytest.fixture
def failed(world):
    world.open()
    world.bid(world.owner, "A1", 120)
    lifecycle.fail_round(world.close(), "It ran out of time.", now=world.now)
    return world.round


def test_a_failed_round_is_retried(desk, failed):
    page = desk("index")
    assert "It ran out of time." in page.text
    assert "Publish unproven" not in page.forms
    page.press("Retry")
    assert Round.objects.get().status == "clearing"


def test_a_failed_round_is_published_free_of_charge(desk, failed):
    Batch.objects.update(allocation={"A1": "1"})
    desk("index").press("Publish unproven")
    assert Round.objects.get().unproven
    assert [entry.amount for entry in LedgerEntry.objects.all()] == [0]


def test_a_failed_round_whose_slots_have_begun_can_only_be_cancelled(desk, failed, clock):
    clock.move_to(failed.starts_at)
    page = desk("index")
    assert "Retry" not in page.forms
    page.press(f"Cancel round {failed.pk}")
    assert desk("index").context["failure"] is None


def every_address(world):
    world.contest()
    rule = editing.add_rule(
        None,
        {
            "vertiport": world.roof,
            "stands": 1,
            "daily_from": "22:00",
            "daily_until": "06:00",
            "reason": "Night",
        },
        now=world.now,
    )
    limit = editing.save_limit(
        None, None, [world.roof], {"name": "Pad", "window_minutes": 5, "maximum": 3}, now=world.now
    )
    tomorrow = {"starts_at": world.now + timedelta(days=1), "ends_at": world.now + timedelta(days=2)}
    known = {
        "closure_id": add_closure(None, [world.roof], {"reason": "Air show", **tomorrow}, now=world.now).pk,
        "round_id": world.round.pk,
        "rule_id": rule.pk,
        "limit_id": limit.pk,
        "layer_id": 1,
        "flight_id": Flight.objects.get().pk,
        "reservation_id": Reservation.objects.get().pk,
        "disruption_id": 1,
        "user_id": world.rival.pk,
        "registration": "A1",
    }
    for route in urlpatterns:
        known["code"] = "ALTO" if "operators" in str(route.pattern) else "QUAY"
        yield (
            route.name,
            reverse(f"administration:{route.name}", args=[known[n] for n in route.pattern.converters]),
        )


def test_only_administrators_get_in_but_for_what_regulators_read(world, client_for):
    addresses = dict(every_address(world))
    read = {"log", "network", "land", "capacity", "capacity-table", "disruptions", "disruption"}
    for user, allowed in ((world.owner, set()), (world.regulator, read)):
        client = client_for(user)
        answers = {
            name: {client.get(url).status_code, client.post(url).status_code}
            for name, url in addresses.items()
        }
        assert {name for name, codes in answers.items() if codes != {403}} == allowed


def test_no_page_changes_anything_or_queries_more_as_the_market_grows(desk, world):
    addresses = dict(every_address(world))

    def queries():
        counts, changes = {}, Change.objects.count()
        for name, url in addresses.items():
            with CaptureQueriesContext(connection) as captured:
                assert desk.client.get(url).status_code < 500
            counts[name] = len(captured)
        assert Change.objects.count() == changes
        return counts

    before = queries()
    fields = {"latitude": 37.7, "longitude": -122.3}
    places = editing.save_places(
        None, [(Vertiport, f"V{n}", {"name": f"V{n}", **fields}) for n in range(3)], now=world.now
    )
    for place in places:
        night = {"stands": 9, "daily_from": "22:00", "daily_until": "06:00", "reason": "Night"}
        editing.add_rule(None, {"vertiport": place, **night}, now=world.now)
        editing.save_limit(
            None, None, [place], {"name": place.code, "window_minutes": 5, "maximum": 3}, now=world.now
        )
        world.add_user(place.code, "operator", world.alto)
        world.add_aircraft(world.alto, place.code, f"N{place.code}")
    world.open()
    for place in places:
        world.bid(world.owner, f"N{place.code}", 50, "PIER", 2, 3)
    world.clear()
    assert queries() == before


def test_every_page_opens_in_an_empty_market(client_for):
    client = client_for(User.objects.create_superuser("founder"))
    names = [route.name for route in urlpatterns if not route.pattern.converters and route.name != "land"]
    assert {client.get(reverse(f"administration:{name}")).status_code for name in names} == {200, 405}


def test_names_stay_text_on_every_page(desk, world):
    markup = "</script><b>x</b>"
    editing.save_place(None, Vertiport, "QUAY", {"name": markup}, now=world.now)
    pages = [desk.client.get(url) for _, url in every_address(world)]
    html = "".join(page.content.decode() for page in pages if re.match("text/html", page["Content-Type"]))
    assert "&lt;b&gt;x" in html
    assert markup not in html
