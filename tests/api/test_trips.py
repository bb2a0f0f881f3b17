import pytest

from auctions.models import AircraftType


@pytest.fixture
def trip(world):
    world.open()

    def body(departs=1, **more):
        times = {"departs_at": world.round.grid.time(departs).isoformat()}
        return {"origin": "PIER", "destination": "quay", "bid": "120.00", **times, **more}

    return body


def test_a_trip_is_granted_and_its_number_reaches_the_schedule_and_the_ledger(world, owner, rival, trip):
    latest = world.round.grid.time(3).isoformat()
    added = owner.post("trips/", trip(reference="AL1", latest_at=latest, loss_per_minute="2"), 201)
    assert (added["state"], added["grant"], added["loss_per_minute"]) == ("bidding", None, "2.00")
    world.clear()
    read = owner.get(f"trips/{added['id']}/")
    (reservation,) = rival.rows("reservations/")
    assert (read["state"], read["grant"]["aircraft"]) == ("granted", "A1")
    assert (reservation["id"], reservation["reference"]) == (read["grant"]["reservation"], "AL1")
    assert [flight["departs_at"] for flight in rival.rows("flights/?reference=AL1")] == [read["departs_at"]]
    assert owner.rows("ledger/")[0]["references"] == ["AL1"]
    assert (owner.rows("trips/?state=granted"), owner.rows("trips/?state=missed")) == ([read], [])
    owner.delete(f"trips/{added['id']}/", 409)


def test_many_are_added_changed_and_withdrawn_all_or_none(owner, trip):
    refused = owner.post("trips/batch/", {"trips": [trip(), trip(destination="PIER")]}, 400)
    assert refused["problems"][0]["place"] == "trip 2, destination"
    ids = [row["id"] for row in owner.post("trips/batch/", {"trips": [trip(), trip(4)]}, 201)["trips"]]
    changed = owner.post("trips/change/", {"ids": ids, "bid": "80", "later_by": 5})["trips"]
    assert [row["bid"] for row in changed] == ["80.00", "80.00"]
    assert owner.patch(f"trips/{ids[0]}/", {"aircraft": "a2"})["aircraft"] == "A2"
    assert owner.patch(f"trips/{ids[0]}/", {"aircraft": None})["departs_at"] == changed[0]["departs_at"]
    owner.post("trips/withdraw/", {"ids": [*ids, 999]}, 400)
    assert {row["state"] for row in owner.post("trips/withdraw/", {"ids": ids})["trips"]} == {"withdrawn"}


def test_free_times_come_before_saving(world, owner, trip):
    world.cut(world.pier, 2, 3, departures=0)
    answer = owner.post("trips/check/", trip())
    assert [time["free"] for time in answer["times"]] == [True, False, *[True] * 5]
    assert owner.rows("trips/") == []


def test_a_rivals_trip_or_timetable_cannot_be_told_from_none(world, owner, rival, administrator, trip):
    timetable = {"origin": "PIER", "destination": "QUAY", "bid": "5", "first_departure": "08:00"}
    for path, body in (("trips/", trip()), ("timetables/", timetable)):
        pk = owner.post(path, body, 201)["id"]
        assert rival.rows(path) == []
        for client in (rival, administrator):
            for method in ("GET", "PATCH", "DELETE"):
                there, none = (client.send(method, f"{path}{each}/", {}) for each in (pk, 9999))
                assert there.status_code in (403, 404)
                assert (there.status_code, there.content) == (none.status_code, none.content)


def test_a_timetable_is_previewed_saved_uploaded_and_ended(world, owner):
    days = {"weekdays": [7, 1], "starts_on": "2999-03-09", "exceptions": ["2999-03-11"]}
    body = {
        "reference": "AL1",
        "origin": "PIER",
        "destination": "QUAY",
        "bid": "90",
        "first_departure": "08:00",
    }
    preview = owner.post("timetables/?preview=true", body | days, 201)
    assert (preview["id"], preview["weekdays"], owner.rows("timetables/")) == (None, [1, 7], [])
    assert [moment[:10] for moment in preview["next_departures"][:2]] == ["2999-03-10", "2999-03-17"]
    path = f"timetables/{owner.post('timetables/', body, 201)['id']}/"
    assert owner.patch(path, {"window_minutes": 10})["window_minutes"] == 10
    sheet = owner.send("GET", "sheets/timetables/?format=csv").content.replace(b"90.00", b"95.00")
    answer = owner.post("sheets/timetables/", sheet, content_type="text/csv")
    assert (answer["added"], answer["changed"][0]["bid"], answer["warnings"]) == ([], "95.00", [])
    owner.delete(path)
    assert {(row["state"], row["bid"]) for row in owner.rows("trips/")} == {("withdrawn", "95.00")}


def test_a_type_may_be_given_in_any_letter_case(owner, trip):
    AircraftType.objects.create(code="TAXI", name="Taxi", cruise_speed=200, top_speed=300, range_km=100)
    assert owner.post("trips/", trip(aircraft_type="taxi"), 201)["aircraft_type"] == "TAXI"
