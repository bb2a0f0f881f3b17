from datetime import timedelta

import pytest

from auctions.models import Flight


@pytest.fixture
def path(world, time_machine):
    """Of A1's flight, which was due two minutes ago."""
    world.contest()
    flight = Flight.objects.get()
    time_machine.move_to(flight.begins_at + timedelta(minutes=2), tick=False)
    return f"flights/{flight.pk}/"


def test_a_report_shows_on_the_flight_beside_what_was_granted(world, owner, rival, path, time_machine):
    granted = rival.get(path)
    assert (granted["progress"], granted["departed_at"], granted["on_time"]) == ("not-reported", None, None)
    time_machine.shift(timedelta(minutes=20))
    times = {"departed_at": world.now - timedelta(minutes=6), "landed_at": world.now}
    body = {name: moment.isoformat() for name, moment in times.items()}
    rival.post(f"{path}report/", body, 403)
    flown = owner.post(f"{path}report/", body)
    assert flown == owner.post(f"{path}report/", body) == rival.get(path)
    assert {name: world.now.fromisoformat(flown[name]) for name in times} == times
    assert (flown["progress"], flown["on_time"]) == ("flown", False)
    assert (flown["departs_at"], flown["arrives_at"]) == (granted["departs_at"], granted["arrives_at"])
    assert flown["slot_arrives_at"] != granted["slot_arrives_at"]
    assert rival.rows("flights/?landing_unreported=true") == []


def test_a_delay_a_no_show_and_a_correction(world, owner, administrator, path):
    for body in ({}, {"delay_minutes": 5, "no_show": True}, {"delay_minutes": 999}, {"departed_at": "12:00"}):
        owner.post(f"{path}report/", body, 400)
    assert owner.post(f"{path}report/", {"delay_minutes": 15})["progress"] == "delayed"
    assert owner.post(f"{path}report/", {"no_show": True})["progress"] == "no-show"
    administrator.post(f"{path}correct/", {"reason": "Seen"}, 400)
    body = {"departed_at": world.now.isoformat(), "reason": "Seen"}
    assert administrator.post(f"{path}correct/", body)["progress"] == "airborne"
    owner.post(f"{path}report/", {"no_show": True}, 409)


def test_an_operator_swaps_grounds_and_releases_without_seeing_a_preview(world, owner, rival):
    world.contest()
    owner.post("aircraft/A1/swap/", {"aircraft": "B1"}, 403)
    assert owner.post("aircraft/A1/swap/", {"aircraft": "a2"})["vertiport"] == "PIER"
    rival.post("aircraft/A2/ground/", {"reason": "Rival"}, 404)
    assert owner.post("aircraft/A2/ground/", {"reason": "Rotor"})["grounded_by_operator"]
    assert (world.cancelled(), world.owes(world.alto)) == (["A2"], 70)
    assert not owner.post("aircraft/A2/release/")["grounded"]


def test_a_sheet_is_previewed_and_then_stored(world, owner, path):
    sheet = f"Flight ID,Took off\n{Flight.objects.get().pk},{world.now:%Y-%m-%d %H:%M}Z\n"
    for query, progress in (("?preview=true", "not-reported"), ("", "airborne")):
        answer = owner.post(f"sheets/reports/{query}", sheet, content_type="text/csv")
        assert (len(answer["reported"]), answer["warnings"], owner.get(path)["progress"]) == (1, [], progress)
