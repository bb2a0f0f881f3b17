import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from auctions.models import Trip, Vertiport
from auctions.services.trips.editing import change_trips
from tests.frontend.operators.reading import words

NEW = "/desk/trips/new/"
TYPED = {"origin": "PIER", "destination": "QUAY", "day": "2027-06-01", "time": "0920", "bid": "120"}


def as_shown(page):
    """What a browser would send back from an untouched form."""
    form = page.context["form"]
    values = {field.name: field.value() for field in form} | {"seen": json.dumps(form.initial["seen"])}
    return {name: value for name, value in values.items() if value is not None and value is not False}


@pytest.mark.parametrize(
    ("change", "departs", "told"),
    [
        ({}, "2027-06-01T16:20", "You will know just after 09:05"),
        ({"time": ""}, "2027-06-01T16:15", "You will know just after 09:05"),
        ({"day": "2027-06-02", "time": "7:30 am"}, "2027-06-02T14:30", "No round sells its time yet"),
        ({"day": "2027-11-07", "time": "01:30", "fold": 0}, "2027-11-07T08:30", "01:30 PDT"),
        ({"day": "2027-11-07", "time": "01:30", "fold": 1}, "2027-11-07T09:30", "01:30 PST"),
    ],
)
def test_a_trip_takes_from_to_when_and_worth(client, change, departs, told):
    assert told in client.post(NEW, TYPED | change, follow=True).text
    trip = Trip.objects.get()
    assert trip.departs_at == datetime.fromisoformat(departs).replace(tzinfo=UTC)
    assert (trip.latest_at - trip.departs_at, trip.loss_per_minute) == (timedelta(minutes=30), Decimal("1.2"))


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"time": "0700"}, "time", "earliest time on sale is 09:15"),
        ({"time": "soon"}, "time", "is not a time"),
        ({"day": "2027-06-02", "time": ""}, "time", "Give a time"),
        ({"day": "2027-11-07", "time": "01:30"}, "time", "01:30 PDT or 01:30 PST"),
        ({"day": "2028-03-12", "time": "02:30"}, "time", "clocks skip"),
        ({"destination": "PIER"}, "destination", "another vertiport"),
        ({"bid": "€120"}, "bid", "USD"),
        ({"aircraft": "B1"}, "aircraft", "valid choice"),
        ({"time": "0921", "window_minutes": 0}, "window_minutes", "until 09:25"),
    ],
)
def test_a_refusal_is_shown_at_its_field(client, change, field, cause):
    page = client.post(NEW, TYPED | change)
    assert cause in page.context["form"].errors[field][0]
    assert page.context["form"].unfolded == (field in ("aircraft", "window_minutes"))
    assert cause in words(client.post(f"{NEW}check/", TYPED | change))
    assert not Trip.objects.exists()


def test_a_form_that_is_sent_twice_adds_one_trip_and_a_new_form_another(client):
    for _ in range(2):
        sent = TYPED | {"once": client.get(NEW).context["once"]}
        assert [client.post(NEW, sent).status_code for _ in range(2)] == [302, 302]
    assert Trip.objects.count() == 2


def test_the_free_times_are_shown_with_and_without_scripts_and_before_a_worth_is_given(
    world, client, next_round
):
    world.bid(world.rival, "B1", 5, departs=2, arrives=4)
    next_round()
    hints = words(client.post(f"{NEW}check/", TYPED))
    assert "A1 can leave at 09:20 and land at 09:30" in hints
    assert "09:20 120.00 09:25 not free 09:30 108.00" in hints
    assert "Quay has no free pad for a landing at 09:35" in hints
    page = client.post(NEW, TYPED | {"bid": "", "check": ""})
    assert "09:20 free 09:25 not free" in words(page)
    assert "is required" not in page.text
    assert not Trip.objects.exists()


def test_the_form_offers_an_empty_flight_where_no_aircraft_is(client):
    assert "Where your aircraft are" in client.get(NEW).text.partition('value="PIER"')[0]
    from_roof = TYPED | {"origin": "ROOF", "time": "0940"}
    assert "None of your aircraft is at Roof" in client.post(f"{NEW}check/", from_roof).text
    assert "can leave at 09:40" in words(client.post(f"{NEW}check/", from_roof | {"may_fetch": "on"}))


def test_a_change_keeps_a_teammates_other_change_and_shows_one_to_the_same_field(world, client):
    trip = world.trip(world.owner)
    url = f"/desk/trips/{trip.pk}/change/"
    shown = as_shown(client.get(url))
    change_trips(world.teammate, [trip.pk], {"bid": Decimal(77)}, now=world.now)
    assert client.post(url, shown | {"time": "0940"}).status_code == 302
    assert (world.row(trip).bid, world.row(trip).latest_at) == (77, trip.latest_at + timedelta(minutes=20))
    assert "Someone else has changed this" in client.post(url, shown | {"bid": "55"}).text
    assert world.row(trip).bid == 77


def test_a_trip_is_withdrawn_tried_again_and_copied(world, client):
    trip = world.trip(world.owner, 64, return_after_minutes=15)
    url = f"/desk/trips/{trip.pk}/"
    assert "Try again" in client.post(f"{url}withdraw/", follow=True).text
    assert world.row(trip).state == "withdrawn"
    client.post(f"{url}change/", as_shown(client.get(f"{url}change/")))
    assert world.row(trip).state == "bidding"
    client.post(NEW, as_shown(client.get(NEW, {"like": trip.pk})))
    assert list(Trip.objects.values_list("bid", "return_after_minutes")) == [(64, 15)] * 2


def test_a_trips_page_tells_each_round_and_is_its_operators_alone(world, client, client_for, next_round):
    trip = world.trip(world.owner, 100, latest=3)
    world.bid(world.rival, "B1", 500, departs=1, arrives=3)
    url = f"/desk/trips/{trip.pk}/"
    assert "It has not been in a round yet" in client.get(url).text
    next_round()
    page = words(client.get(url))
    assert "Won Bid for A1 at 3 times from 09:20 to 09:30, at 100.00 down to 90.00 USD" in page
    assert "Pier 09:25 → Quay 09:35" in page
    assert "can no longer be changed" in client.get(f"{url}change/", follow=True).text
    assert "give its flight back" in client.post(f"{url}withdraw/", follow=True).text
    rival = client_for(world.rival)
    answers = [rival.get(url), rival.get(NEW, {"like": trip.pk})]
    answers += (rival.post(url + action, TYPED) for action in ("change/", "change/check/", "withdraw/"))
    assert {answer.status_code for answer in answers} == {404}


def test_names_stay_text(world, client, next_round):
    Vertiport.objects.filter(code="QUAY").update(name="<i>Quay")
    timetable = world.timetable(world.owner, reference="<i>AL")
    next_round()
    first, last = timetable.trips.first(), timetable.trips.last()
    pages = ["", "trips/new/", f"trips/{first.pk}/", f"trips/{last.pk}/change/", "timetables/"]
    answers = [client.get(f"/desk/{page}") for page in [*pages, f"timetables/{timetable.pk}/"]]
    answers.append(client.post(NEW, TYPED | {"time": "1200"}, follow=True))
    assert [("&lt;i&gt;" in answer.text, "<i>" in answer.text) for answer in answers] == [(True, False)] * 7
