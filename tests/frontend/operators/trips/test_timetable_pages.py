import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.models import Timetable, Trip
from tests.frontend.operators.reading import words
from tests.frontend.operators.trips.test_trip_pages import as_shown

NEW = "/desk/timetables/new/"
TYPED = {
    **{"origin": "PIER", "destination": "QUAY", "bid": "150", "weekdays": list("12345")},
    **{"first_departure": "0700", "every_minutes": 60, "last_departure": "10:00"},
}


def upload(client, content):
    return client.post("/desk/timetables/upload/", {"sheet": SimpleUploadedFile("sheet.csv", content)})


def test_a_timetable_is_previewed_saved_changed_and_ended(client):
    typed = TYPED | {"exceptions": "June 3, 2027, 2027-06-04"}
    expected = "Today 09:00, 10:00 Tomorrow 07:00, 08:00, 09:00, 10:00 Mon 7 Jun 07:00"
    assert expected in words(client.post(f"{NEW}check/", typed))
    assert expected in words(client.post(NEW, typed | {"check": "", "bid": ""}))
    assert not Timetable.objects.exists()
    assert "Mon–Fri, 07:00–10:00 every 60 min" in words(client.post(NEW, typed, follow=True))
    assert "in your timetable already" in client.post(NEW, typed).text
    url = f"/desk/timetables/{Timetable.objects.get().pk}/"
    client.post(url, as_shown(client.get(url)) | {"bid": "175"})
    assert {trip.bid for trip in Trip.objects.all()} == {175}
    assert "Say it once" in client.post(f"{url}end/", follow=True).text
    assert not Trip.objects.open().exists()


@pytest.mark.parametrize(
    ("day", "departures"),
    [("2027-11-07", "00:30, 01:30 PDT, 02:30, 03:30"), ("2028-03-12", "00:30, 01:30, 03:30")],
)
def test_the_preview_shows_what_a_clock_change_does(client, day, departures):
    night = {"first_departure": "0030", "last_departure": "0330", "weekdays": "7", "starts_on": day}
    assert f"{departures} The clocks change" in words(client.post(f"{NEW}check/", TYPED | night))


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"weekdays": []}, "weekdays"),
        ({"every_minutes": ""}, "every_minutes"),
        ({"exceptions": "Yule"}, "exceptions"),
    ],
)
def test_a_refusal_is_shown_at_its_field(client, change, field):
    assert list(client.post(NEW, TYPED | change).context["form"].errors) == [field]


def test_timetables_are_found_by_several_words_in_any_order(world, client):
    wanted, _ = (world.timetable(world.owner, destination=place) for place in ("QUAY", "ROOF"))
    assert list(client.get("/desk/timetables/", {"q": "quay PIER"}).context["page"]) == [wanted]


def test_a_rival_reaches_no_timetable(world, client_for):
    url, rival = f"/desk/timetables/{world.timetable(world.owner).pk}/", client_for(world.rival)
    assert {rival.post(url + action, TYPED).status_code for action in ("", "check/", "end/")} == {404}


def test_an_upload_shows_what_it_changes_and_doubles_nothing(world, client, client_for):
    world.timetable(world.owner, reference="AL1")
    template = client.get("/desk/timetables/timetables.csv").content
    assert "what your timetables say already" in upload(client, template).text
    assert "Row 2, column To" in upload(client, b"From,To,Departs,Worth\nPier,Qay,1200,5\n").text
    preview = upload(client, b"Flight,From,To,Departs,Worth\nAL1,Pier,Quay,0945,100\nAL2,Pier,Roof,1200,50\n")
    assert "Departs: 09:30 → 09:45 Every day at 09:45 100.00 USD Today 09:45; Tomorrow 09:45" in words(
        preview
    )
    assert "AL2: Pier → Roof New" in words(preview)
    sent, confirm = {"rows": preview.context["packed"]}, "/desk/timetables/upload/confirm/"
    assert (client_for(world.rival).post(confirm, sent).status_code, Timetable.objects.count()) == (400, 1)
    for counts in ("added: 1. Changed: 1", "added: 0. Changed: 0"):
        assert counts in client.post(confirm, sent, follow=True).text
    assert Trip.objects.count() == 4
