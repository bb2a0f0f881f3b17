import pytest


@pytest.fixture
def world(foggy, time_machine):
    foggy.bid(foggy.owner, "A2", 30, "ROOF", 5, 7)
    foggy.closure = foggy.two_in_the_air().fog(foggy.quay, foggy.roof)
    time_machine.move_to(foggy.now, tick=False)
    return foggy


def test_an_operator_reads_its_alarm_and_takes_an_offer(world, owner, rival, regulator):
    def aircraft(api):
        return [alarm["flight"]["aircraft"] for alarm in api.get("alarms/open/")["alarms"]]

    assert (aircraft(regulator), aircraft(owner)) == (["B1", "A1"], ["A1"])
    [alarm] = owner.rows("alarms/?open=true")
    assert (alarm["urgency"], alarm["outcome"], alarm["closure"]) == ("airborne", "", world.closure.pk)
    rival.get(f"alarms/{alarm['id']}/", 404)
    flight = f"flights/{alarm['flight']['id']}/"
    offer = owner.get(f"{flight}diversions/")["diversions"][0]
    rival.post(f"{flight}divert/", offer, 403)
    assert owner.post(f"{flight}divert/", offer)["destination"] == "PIER"
    assert (owner.get(f"alarms/{alarm['id']}/")["outcome"], aircraft(regulator)) == ("diverted", ["B1"])


def test_what_waits_for_the_administrator_outlasts_the_landing_time(world, administrator, time_machine):
    time_machine.move_to(world.time(6), tick=False)
    assert [one["flight"]["aircraft"] for one in administrator.get("attention/")["stranded"]] == ["B1", "A1"]
    landed = {"destination": "PIER", "landed_at": world.time(4).isoformat()}
    assert administrator.post(f"alarms/{world.alarm('A1').pk}/landed/", landed)["outcome"] == "diverted"
    assert administrator.post(f"alarms/{world.alarm('B1').pk}/note/", {"note": "Safe"})["note"] == "Safe"
    assert administrator.get("attention/")["stranded"] == []
    assert administrator.get(f"flights/{world.flight('B1').pk}/diversions/") == {"diversions": []}


def test_a_cancelled_flight_is_rebooked_once(world, owner):
    path = f"reservations/{world.grant('A2').pk}/rebook/"
    assert owner.get(f"trips/{owner.post(path, status=201)['trip']}/")["bid"] == "30.00"
    owner.post(path, status=409)
