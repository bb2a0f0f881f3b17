from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auctions.models import Trip
from auctions.services.trips.editing import withdraw_trips
from tests.frontend.operators.reading import words


def listed(client, **query):
    return [row.trip.reference for row in client.get("/desk/", query).context["rows"]]


@pytest.fixture
def trips(world):
    """By flight number. AL4 leaves tomorrow, and the rival has BR1."""
    world.trip(world.rival, 999, reference="BR1")
    made = [
        world.trip(world.owner, 100, reference="AL1"),
        world.trip(world.owner, 90, "PIER", "ROOF", departs=3, reference="AL2"),
        world.trip(world.owner, 80, "ROOF", "QUAY", departs=2, latest=2, reference="AL3"),
        world.trip(world.owner, 300, departs=288, reference="AL4"),
    ]
    return {trip.reference: trip for trip in made}


def test_the_board_says_how_each_trip_stands_and_why(trips, client, next_round):
    page = words(client.get("/desk/"))
    assert "09:20 AL1 Pier → Quay 100.00 USD Bidding You will know just after 09:05" in page
    assert "AL3 Roof → Quay 80.00 USD Waiting No aircraft for it will be at Roof" in page
    assert "Tomorrow 09:15 AL4 Pier → Quay 300.00 USD Waiting No round sells its time yet" in page
    assert "BR1" not in page
    for _ in range(4):
        next_round()
    page = words(client.get("/desk/"))
    assert "Granted A1 09:25–09:35 5 min later" in page
    assert "Missed No aircraft can leave Roof before 09:45" in page
    assert "Current 4 Waiting 1 Bidding 0 Granted 2 Flown 0 Not reported 0 Missed 1" in page
    assert "AL1 Pier 09:25 → Quay 09:35" in words(client.get("/desk/reservations/"))


def test_what_is_over_leaves_the_current_trips_and_can_be_found_by_its_day(
    trips, client, next_round, time_machine
):
    for _ in range(10):
        next_round()
    assert [listed(client, show=show) for show in ("", "not-reported", "missed")] == [
        ["AL4"],
        ["AL2", "AL1"],
        ["AL3"],
    ]
    time_machine.shift(timedelta(hours=20))
    assert (listed(client, show="not-reported"), listed(client, show="not-reported", day="2027-06-01")) == (
        [],
        ["AL2", "AL1"],
    )


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({}, "1324"),
        ({"sort": "-worth"}, "4123"),
        ({"sort": "route"}, "1423"),
        ({"sort": "-flight"}, "4321"),
        ({"sort": "state"}, "1234"),
        ({"sort": "-aircraft"}, "1324"),
        ({"q": "al2"}, "2"),
        ({"q": "roo quay"}, "3"),
        ({"origin": "PIER", "destination": "QUAY"}, "14"),
        ({"day": "2027-06-02"}, "4"),
        ({"show": "waiting"}, "34"),
        *(({name: "\0"}, "") for name in ("q", "origin", "day", "show", "sort", "timetable")),
    ],
)
def test_the_board_sorts_and_filters(trips, client, query, found):
    assert listed(client, **query) == [f"AL{number}" for number in found]


def test_granted_trips_are_found_and_sorted_by_their_aircraft(trips, client, next_round):
    next_round()
    assert listed(client, q="a2") == ["AL2"]
    assert [listed(client, sort=sort)[:2] for sort in ("aircraft", "-aircraft")] == [
        ["AL1", "AL2"],
        ["AL2", "AL1"],
    ]


def test_a_trip_with_a_long_window_stays_on_the_board(world, client, time_machine):
    world.trip(world.owner, latest=280, reference="AL1")
    time_machine.shift(timedelta(hours=20))
    assert listed(client) == ["AL1"]


def test_an_empty_board_says_what_to_do(world, client):
    assert "Add your first trip" in client.get("/desk/").text
    trip = world.trip(world.owner)
    assert "No current trip matches" in client.get("/desk/?q=zzz").text
    withdraw_trips(world.owner, [trip.pk], now=world.now)
    assert "No trip is ahead" in client.get("/desk/").text


def test_no_page_of_trips_makes_more_queries_as_its_rows_grow(world, client, next_round):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert {client.get(page).status_code for page in ("/desk/", "/desk/timetables/")} == {200}
        return len(captured)

    world.timetable(world.owner, "09:20", reference="ONE")
    next_round()
    few = queries()
    world.timetable(world.owner, "12:00", every_minutes=10, aircraft=world.alto.fleet.first())
    assert queries() == few


def test_the_state_moves_with_a_teammates_trip_and_not_with_a_rivals(world, client):
    def state():
        return client.get("/desk/state/").json()["state"]

    before = state()
    world.trip(world.rival)
    assert state() == before
    world.trip(world.teammate, departs=288)
    assert state() != before


def confirmed(client, preview, query="", **fields):
    sent = {"ids": preview.context["ids"], "once": preview.context["once"], **fields}
    return client.post(f"/desk/trips/change/{query}", sent, follow=True)


def test_ticked_trips_are_moved_once_however_often_the_form_is_sent(trips, client):
    rivals = Trip.objects.get(reference="BR1")
    preview = client.post("/desk/trips/change/", {"trip": [trips["AL1"].pk, trips["AL4"].pk, rivals.pk, "x"]})
    assert "Give at least one change" in confirmed(client, preview).text
    for _ in range(2):
        assert "2 trips are changed" in confirmed(client, preview, later_by=10, bid="1,250").text
    changed = Trip.objects.filter(bid=1250)
    assert [(t.departs_at - trips[t.reference].departs_at).seconds for t in changed] == [600, 600]


def test_all_that_match_reaches_past_the_page_but_not_to_trips_added_since(world, client):
    timetable = world.timetable(world.owner, "12:00", every_minutes=5)
    query, count = "?day=2027-06-01&destination=QUAY", 144
    assert len(client.get(f"/desk/{query}").context["rows"]) < count
    preview = client.post(f"/desk/trips/change/{query}", {"all": "on", "withdraw": ""})
    late = world.trip(world.teammate)
    answer = confirmed(client, preview, query, withdraw="")
    assert (answer.redirect_chain[-1][0], f"{count} trips are withdrawn" in answer.text) == (
        f"/desk/{query}",
        True,
    )
    assert (timetable.trips.filter(status="withdrawn").count(), world.row(late).state) == (count, "bidding")


def test_a_filter_that_cannot_be_read_changes_nothing(trips, client):
    answer = client.post("/desk/trips/change/?day=soon", {"all": "on", "withdraw": ""}, follow=True)
    assert "Choose trips that are still to be granted" in answer.text


def test_a_change_waits_for_the_result_and_then_passes_over_what_was_granted(world, trips, client):
    preview = client.post("/desk/trips/change/", {"all": "on"})
    world.close()
    assert "which is being cleared" in confirmed(client, preview, may_fetch="true").text
    world.clear()
    assert "2 trips are changed. 2 had been settled" in confirmed(client, preview, may_fetch="true").text
    assert [trip.reference for trip in Trip.objects.filter(may_fetch=True)] == ["AL3", "AL4"]
