from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auctions.models import Flight, Reservation, Vertiport
from auctions.selectors.replay.one_round import recent_days
from auctions.selectors.replay.whole_day import day_replay
from auctions.services.fleet import registry
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.priority import place_priority_flight
from auctions.services.network import editing
from auctions.services.reports.reporting import report_flight
from tests.world import World

ZONE = ZoneInfo("America/Los_Angeles")
DAY = date(2027, 6, 1)

pytestmark = pytest.mark.django_db


def local(day, hour, minute=0):
    return datetime(day.year, day.month, day.day, hour, minute, tzinfo=ZONE).astimezone(ZoneInfo("UTC"))


def parked(data, vertiport, time):
    return data["use"]["stand"][vertiport]["used"][data["slots"].index(time)]


def at(world, slot):
    return f"{world.round.grid.time(slot).astimezone(ZONE):%H:%M}"


@pytest.fixture
def troubled():
    """A1 wins Quay and is cancelled, B2 is diverted from Roof to Quay, and B1 flies an ambulance flight."""
    world = World(at=local(DAY, 9))
    world.open()
    world.bid(world.owner, "A1", "120.55")
    world.file(world.owner, "A2", stay_value=Decimal("9.45"))
    world.bid(world.rival, "B1", 65)
    world.bid(world.rival, "B2", "33.31", "ROOF", 2, 6)
    world.clear()
    cancelled = Reservation.objects.get(aircraft__registration="A1")
    interventions.cancel_reservation(
        None, cancelled.pk, "Fog", now=world.now, decision=Decision.parse("congestion")
    )
    place_priority_flight(None, "B1", [world.leg("ROOF", 8, 9)], "Ambulance", now=world.now)
    world.at = world.round.grid.time(3)
    diverted = Flight.objects.get(aircraft__registration="B2")
    divert_flight(None, diverted.pk, "QUAY", world.round.grid.time(5), now=world.now)
    return world


def test_a_day_shows_what_kept_its_grant_and_what_became_of_the_rest(troubled):
    data = day_replay(troubled.regulator, DAY)
    fates = {route["aircraft"]: (route["status"], route["note"]) for route in data["routes"]}
    assert fates["A1"][0] == "cancelled"
    assert "Fog" in fates["A1"][1]
    assert fates["B1"] == ("priority", "Ambulance")
    assert fates["B2"] == ("diverted", "it was bound for Roof")
    times = [at(troubled, slot) for slot in (1, 2, 5, 9)]
    assert [parked(data, "PIER", time) for time in times] == [4, 3, 3, 2]
    assert [parked(data, "QUAY", time) for time in times] == [0, 0, 1, 1]
    assert [parked(data, "ROOF", time) for time in times] == [0, 0, 0, 1]


def test_a_day_moves_by_the_reports_and_keeps_the_grant_beside_them():
    world = World(at=local(DAY, 9))
    world.open()
    world.file(world.owner, "A1", world.route(9, world.leg("QUAY", 1, 2), world.leg("ROOF", 6, 7)))
    world.bid(world.rival, "B1", 5, "ROOF")
    grid = world.clear().grid
    world.at = grid.time(30)  # long after, so that the slots that it held stay as they were
    late = {"departed_at": grid.time(4) + timedelta(minutes=1), "landed_at": grid.time(8)}
    report_flight(world.owner, world.grant("A1").flights.first().pk, **late, now=world.now)
    editing.save_place(None, Vertiport, "QUAY", {"stands": 9}, now=local(DAY + timedelta(days=1), 9))

    data = day_replay(world.rival, DAY, world.now)
    zero = data["slots"].index(at(world, 0))
    (out, onward), (unreported,) = (route["legs"] for route in data["routes"])
    assert (out["progress"], out["on_time"], out["granted"]) == ("flown", False, (zero + 1, zero + 2))
    assert (out["departed"], out["landed"]) == (pytest.approx(zero + 4.2), zero + 8)
    assert [leg["progress"] for leg in (onward, unreported)] == ["not-reported"] * 2
    assert not {"departed", "landed", "on_time"} & unreported.keys()
    assert [parked(data, "PIER", at(world, slot)) for slot in (0, 3, 4)] == [4, 3, 2]
    # The leg that nobody reported cannot have left before the aircraft was there.
    assert onward["departs"] == zero + 8
    assert min(data["use"]["stand"]["QUAY"]["used"]) == 0
    assert set(data["use"]["stand"]["QUAY"]["capacity"]) == {2}


def test_a_days_money_is_the_ledgers_and_each_operator_sees_its_own(troubled):
    whole = day_replay(troubled.regulator, DAY)
    start = whole["slots"].index(at(troubled, 0))
    alto = {"won": "130.00", "charge": "65.00", "refund": "65.00", "rest": [(start, "9.45", "4.72")]}
    assert whole["accounts"]["ALTO"] == alto
    assert whole["accounts"]["BREEZE"]["won"] == "33.31"

    own = day_replay(troubled.owner, DAY)
    assert own["accounts"] == {"ALTO": alto}
    money = {route["aircraft"]: (route.get("bid"), route.get("charge")) for route in own["routes"]}
    assert money == {"A1": ("120.55", "60.28"), "B1": (None, None), "B2": (None, None)}


def test_a_day_makes_no_more_queries_as_it_grows(troubled):
    def queries():
        with CaptureQueriesContext(connection) as made:
            day_replay(troubled.regulator, DAY)
        return len(made)

    before = queries()
    troubled.add_aircraft(troubled.alto, "PIER", "A3")
    troubled.open()
    troubled.bid(troubled.owner, "A3", 5, "QUAY", 8, 9)
    assert troubled.clear().flights == 1
    assert queries() == before


def test_a_flight_over_midnight_is_in_both_days_and_its_money_in_one():
    world = World(at=local(DAY, 23, 30))
    world.open()
    world.bid(world.owner, "A1", 50, departs=0, arrives=8)
    world.clear()
    assert recent_days() == [(DAY, 1, 1)]
    evening, morning = (day_replay(world.owner, day) for day in (DAY, date(2027, 6, 2)))
    assert (evening["slots"][-1], parked(evening, "PIER", "23:55"), parked(evening, "QUAY", "23:55")) == (
        "23:55",
        3,
        0,
    )
    assert [parked(morning, place, "00:00") for place in ("PIER", "QUAY")] == [3, 0]
    assert parked(morning, "QUAY", at(world, 8)) == 1
    (route,) = morning["routes"]
    assert (route["status"], route["legs"][0]["origin"]) == ("committed", "PIER")
    assert route["legs"][0]["departs"] < 0
    assert [day["accounts"]["ALTO"]["won"] for day in (evening, morning)] == ["50.00", "0.00"]


@pytest.mark.parametrize(("day", "hours"), [(date(2027, 3, 14), 23), (date(2027, 11, 7), 25), (DAY, 24)])
def test_a_day_lasts_as_long_as_its_clocks_say(day, hours):
    world = World(at=local(day, 0))
    assert len(day_replay(world.owner, day)["slots"]) == hours * 12
    for aircraft, hour in (("A1", 0), ("A2", 23)):
        world.at = local(day, hour)
        world.open()
        world.bid(world.owner, aircraft, 10)
        world.clear()
    data = day_replay(world.owner, day)
    assert len(set(data["slots"])) == len(data["slots"]) == hours * 12
    assert data["slots"][data["routes"][1]["legs"][0]["departs"]] == at(world, 1)
    assert [parked(data, "QUAY", at(world, slot)) for slot in (1, 2)] == [1, 2]


def test_aircraft_take_a_stand_only_while_they_are_in_the_market():
    world = World(at=local(DAY, 6))
    world.at = local(DAY, 9, 2)
    registry.retire_aircraft(None, "A2", now=world.now)
    world.at = local(DAY, 12)
    world.add_aircraft(world.breeze, "ROOF", "A2")
    data = day_replay(world.regulator, DAY)
    assert [parked(data, "PIER", time) for time in ("05:55", "06:00", "09:00", "09:05")] == [0, 4, 4, 3]
    assert [parked(data, "ROOF", time) for time in ("11:55", "12:00")] == [0, 1]
    assert len({aircraft["id"] for aircraft in data["aircraft"]}) == 5
