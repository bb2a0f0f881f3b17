import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.models import Menu
from frontend.account import gate


def sheet(text):
    return {"sheet": SimpleUploadedFile("sheet.csv", text.encode())}


@pytest.fixture
def client(world, client_for):
    world.open()
    return client_for(world.owner)


@pytest.fixture
def previewed(world, client):
    rows = "".join(f"{name},{world.round.starts_at.isoformat()},Quay,4321.87\n" for name in ("A1", "A2"))
    preview = client.post("/desk/upload/", sheet(f"Aircraft,Departs,To,Bid\n{rows}"))
    return {"drafts": preview.context["packed"]}


def test_a_preview_is_kept_in_the_page_alone_and_files_once(world, client, previewed):
    assert not Menu.objects.exists()
    assert [key for key in client.session.load() if not key.startswith("_auth")] == [gate.CHECKED_AT]
    assert set(client.cookies) == {"sessionid", "csrftoken"}
    for _ in range(2):
        assert client.post("/desk/review/", previewed).status_code == 302
    assert Menu.objects.count() == 2


def test_a_preview_serves_only_its_user(world, client_for, previewed):
    assert client_for(world.rival).post("/desk/review/", previewed).status_code == 400


def test_a_teammates_newer_menu_stops_all_until_it_has_been_shown(world, client, previewed):
    world.bid(world.teammate, "A2", 7)
    again = client.post("/desk/review/", previewed)
    assert "Replaces version 1, filed by teammate" in again.text
    assert Menu.objects.count() == 1
    client.post("/desk/review/", {"drafts": again.context["packed"]})
    assert Menu.objects.count() == 3


def test_a_preview_that_misses_the_deadline_is_offered_for_the_next_round(world, client, previewed):
    world.clear()
    assert client.post("/desk/review/", previewed).context["source"] == previewed["drafts"]
    world.wait(minutes=5)
    world.open()
    again = client.post("/desk/review/", previewed)
    assert "Moved 5 min later" in again.text
    client.post("/desk/review/", {"drafts": again.context["packed"]})
    assert [menu.timed_routes for menu in world.round.menus.all()] == [
        (world.route("4321.87", world.leg("QUAY", 0, 2)),)
    ] * 2


def test_with_no_round_open_nothing_is_offered(world, client):
    world.close()
    for url in ("/desk/copy/", "/desk/upload/menus.csv"):
        assert "No round is taking bids" in client.get(url, follow=True).text
    assert "Nothing was stored" in client.post("/desk/upload/", sheet("Aircraft\nA1\n")).text


def test_a_fleet_that_meets_a_clearing_round_can_be_confirmed_afterwards(world, client):
    preview = client.post("/desk/fleet/upload/", sheet("Aircraft,Vertiport\nA3,Roof\n"))
    world.close()
    refusal = client.post("/desk/fleet/upload/confirm/", {"change": preview.context["packed"]})
    assert "Nothing was stored" in refusal.text
    world.clear()
    client.post("/desk/fleet/upload/confirm/", {"change": refusal.context["packed"]})
    assert world.alto.fleet.count() == 3


def test_a_route_is_put_off_to_a_time_at_which_it_can_win_once_a_stand_is_left(world, client_for):
    world.add_aircraft(world.alto, "QUAY", "A3")
    world.contest()  # Quay's landing is taken, and after it both stands.
    world.open()
    client = client_for(world.rival)
    preview = client.get("/desk/copy/?fit=free")
    assert "cannot be granted" not in preview.text
    client.post("/desk/review/", {"drafts": preview.context["packed"]})
    world.bid(world.owner, "A3", 1, "ROOF")
    assert world.clear().reservations.filter(aircraft__registration="B1").exists()
