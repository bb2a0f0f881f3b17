from datetime import timedelta

import pytest
import time_machine

from auctions.models import Reservation


@pytest.fixture
def granted(world, owner):
    """The path of A1's flight to Quay, for which Alto paid 70."""
    world.contest()
    return f"reservations/{owner.rows('reservations/')[0]['id']}/"


def test_a_cut_is_previewed_then_decided_and_refunded(world, granted, owner, administrator):
    start, end = (world.round.grid.time(slot).isoformat() for slot in (0, 5))
    cut = {"vertiport": "QUAY", "arrivals": 0, "starts_at": start, "ends_at": end, "reason": "Fog"}
    refusal = administrator.post("capacity-rules/", cut, 409)
    options = {option["policy"]: option for option in refusal["preview"]["options"]}
    assert (refusal["code"], list(options)) == ("needs_decision", ["efficiency", "congestion", "random"])
    chosen = options["efficiency"]
    assert ([one["aircraft"] for one in chosen["cancelled"]], chosen["lost_value"]) == (["A1"], "120.00")
    assert owner.rows("capacity-rules/") == []
    administrator.post("capacity-rules/?decision=best", cut, 400)
    administrator.post("capacity-rules/?decision=efficiency.1.another", cut, 409)

    world.open()
    administrator.post(f"capacity-rules/?decision={chosen['decision']}", cut, 201)
    (disruption,) = administrator.rows("disruptions/")
    assert disruption["policy"] == "efficiency"
    assert (
        owner.rows(f"flights/?disruption={disruption['id']}&standing=false") == owner.get(granted)["flights"]
    )
    assert [(e["kind"], e["amount"]) for e in owner.rows("ledger/")] == [
        ("refund", "-70.00"),
        ("charge", "70.00"),
    ]
    balance = {"opening": "0.00", "charges": "70.00", "refunds": "-70.00", "closing": "0.00"}
    assert owner.get("statement/") == balance
    assert b"-70.00" in owner.send("GET", "statement/sheet/").content
    owner.get("statement/?first=2027-01-02&last=2027-01-01", 400)

    (notice,) = owner.rows("notices/?kind=cancellation")
    assert (notice["unread"], notice["alternative"][0]["destination"]) == (True, "QUAY")
    owner.post("notices/read/", status=204)
    assert not any(notice["unread"] for notice in owner.rows("notices/"))
    route = {"bid": "50", "legs": notice["alternative"]}
    owner.post(f"rounds/{world.round.pk}/menus/", {"aircraft": "A1", "routes": [route]}, 201)


def test_only_its_owner_gives_a_flight_back_and_is_not_refunded(granted, owner, rival):
    assert (owner.get(granted)["bid"], rival.get(granted)["bid"]) == ("120.00", None)
    rival.post(granted + "give-back/", status=403)
    assert owner.post(granted + "give-back/")["flights"][0]["cancelled_at"]
    assert owner.get("statement/")["closing"] == "70.00"


def test_the_administrator_confirms_a_give_back_that_an_upgrade_left_waiting(world, owner, administrator):
    world.add_aircraft(world.alto, "ROOF", "A3", "A4")
    world.open()
    world.bid(world.owner, "A3", 50, "PIER", 1, 2)
    world.bid(world.rival, "B1", 60, "ROOF", 2, 3)
    world.clear()
    own = owner.rows("reservations/?aircraft=A3")[0]["id"]
    Reservation.objects.filter(pk=own).update(give_back_asked_at=world.now)
    assert owner.get(f"reservations/{own}/")["give_back_asked_at"]
    assert administrator.get("attention/")["give_backs"] == [own]
    administrator.post(f"reservations/{own}/confirm-give-back/", status=409)
    administrator.post(f"reservations/{own}/confirm-give-back/?decision=congestion")
    assert owner.rows("flights/?standing=true") == []
    entry = owner.rows("ledger/?kind=surcharge")[0]
    assert (entry["amount"], "own doing" in entry["explanation"]) == ("60.00", True)
    assert owner.get("statement/")["charges"] == "60.00"


def test_an_operator_asks_what_its_own_flight_cost(granted, owner, rival):
    assert owner.get(granted + "cost/") == {
        "charge": "70.00",
        "without": "0.00",
        "cost": "70.00",
        "proven": True,
    }
    rival.get(granted + "cost/", 403)


def test_a_grounded_aircraft_loses_its_flights(granted, owner, administrator):
    preview = administrator.post("aircraft/A1/ground/", {"reason": "Rotor"}, 409)["preview"]
    assert [one["aircraft"] for one in preview["outright"]] == ["A1"]
    grounded = administrator.post("aircraft/A1/ground/?decision=random", {"reason": "Rotor"})
    assert (grounded["grounded"], grounded["vertiport"]) == (True, "PIER")
    assert owner.rows("aircraft/?grounded=true") == [grounded]
    assert not administrator.post("aircraft/A1/release/")["grounded"]


def test_a_priority_flight_displaces_a_grant(world, granted, owner, administrator):
    administrator.post("emergency-aircraft/", {"registration": "MED1"}, 201)
    leg = {"destination": "QUAY", "arrives_at": world.round.grid.time(2).isoformat()}
    flight = {"aircraft": "MED1", "purpose": "Medical", "legs": [leg]}
    administrator.post("priority-flights/", flight, 409)
    placed = administrator.post("priority-flights/?decision=efficiency", flight, 201)
    assert (placed["round"], placed["bid"], placed["flights"][0]["departs_at"]) == (None, None, None)
    assert owner.rows("reservations/?priority=true") == [placed]
    assert owner.get(granted)["flights"][0]["cancelled_at"]


def test_a_stranded_flight_is_diverted(world, granted, administrator):
    with time_machine.travel(world.round.grid.time(1) + timedelta(seconds=1)):
        administrator.patch("vertiports/QUAY/?decision=congestion", {"arrivals": 0})
        (stranded,) = administrator.get("attention/")["stranded"]
        path, landing = f"flights/{stranded['flight']['id']}/", stranded["diversions"][0]
        diverted = administrator.post(path + "divert/?decision=congestion", landing)
        assert (diverted["destination"], diverted["diverted_from"]) == (landing["destination"], "QUAY")
        assert administrator.get(path) == diverted
        assert administrator.get("attention/")["stranded"] == []
