from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from auctions.mechanism.case import Resource
from auctions.models import PastNetwork, Sector, Vertiport
from auctions.planning.grid import Grid
from auctions.selectors.network.by_slot import network_case
from auctions.selectors.network.history import NetworkHistory, Stoppage
from auctions.services.network import closures, editing
from tests.world import World

ZONE = "America/Los_Angeles"
HOURS = Grid(datetime(2027, 6, 1, 18, tzinfo=ZoneInfo(ZONE)), 60)
CURFEW = {"daily_from": time(22), "daily_until": time(6), "arrivals": 0, "departures": 0, "reason": "Night"}


@pytest.fixture
def world(db):
    return World(at=HOURS.time(-5))


def evening():
    return NetworkHistory(HOURS, 6, ZONE)


def capacities(resource, code):
    return list(evening().case().profile(resource, code).capacity)


def test_each_slot_has_the_usual_capacity_that_it_had_then(world):
    for hour, minutes, stands in ((2, 30, 9), (2, 40, 3), (4, 0, None), (30, 0, 7)):
        now = HOURS.time(hour) + timedelta(minutes=minutes)
        editing.save_place(None, Vertiport, "QUAY", {"stands": stands}, now=now)
    editing.save_place(None, Sector, "NARROWS", {"traffic": 5}, now=HOURS.time(31))
    assert capacities(Resource.STAND, "QUAY") == [2, 2, 3, 3, None, None]
    assert capacities(Resource.SECTOR, "NARROWS") == [1] * 6


def test_a_pattern_holds_only_on_the_days_on_which_it_stood(world):
    lifted = editing.add_rule(None, {"vertiport": world.quay, **CURFEW}, now=world.now)
    editing.remove_rule(None, lifted.pk, now=HOURS.time(30))
    editing.add_rule(None, {"vertiport": world.roof, **CURFEW}, now=HOURS.time(31))
    assert capacities(Resource.ARRIVAL, "QUAY") == [1, 1, 1, 1, 0, 0]
    assert capacities(Resource.ARRIVAL, "ROOF") == [2] * 6
    assert evening().stoppages() == {Stoppage("Night", "closed", 4, 12): ["QUAY"]}


def test_a_rolling_limit_holds_from_when_it_was_set_until_it_was_lifted(world):
    terms = {"name": "Noise", "window_minutes": 120, "maximum": 4}
    limit = editing.save_limit(None, None, [world.quay, world.pier], terms, now=HOURS.time(1))
    editing.save_limit(None, limit.pk, [world.quay, world.pier], {"maximum": 2}, now=HOURS.time(3))
    editing.remove_limit(None, limit.pk, now=HOURS.time(5))
    ((counted, maxima),) = evening().limits.items()
    assert (counted.vertiports, counted.window, maxima) == (("PIER", "QUAY"), 2, [None, 4, 4, 2, 2, None])


def test_a_closure_is_one_stoppage_with_its_true_end_and_an_override_opens_a_curfew(world):
    fog = closures.add_closure(
        None, [world.quay, world.narrows], {"reason": "Fog", "ends_at": HOURS.time(3)}, now=HOURS.time(1)
    )
    closures.lift_closure(None, fog.pk, now=HOURS.time(2) + timedelta(minutes=15))
    editing.add_rule(None, {"vertiport": world.roof, **CURFEW}, now=HOURS.time(3))
    late = {"starts_at": HOURS.time(4), "ends_at": HOURS.time(5), "arrivals": 1, "departures": 1}
    editing.add_rule(None, {"vertiport": world.roof, "reason": "Concert", **late}, now=HOURS.time(3))
    assert evening().stoppages() == {
        Stoppage("Fog", "closed", 1, 2.25, fog.pk): ["QUAY", "NARROWS"],
        Stoppage("Night", "closed", 5, 12): ["ROOF"],
    }


def test_from_the_last_edit_on_it_is_the_network_that_is_sold(world):
    editing.add_rule(None, {"vertiport": world.quay, **CURFEW}, now=world.now)
    before = PastNetwork.objects.count()
    works = {"starts_at": HOURS.time(3), "ends_at": HOURS.time(5), "arrivals": 3, "reason": "Works"}
    editing.add_rule(None, {"vertiport": world.quay, **works}, now=world.now)
    editing.save_place(None, Vertiport, "QUAY", {"name": "Jetty"}, now=world.now)
    assert evening().case() == network_case(HOURS, 6, ZONE)
    assert PastNetwork.objects.count() == before
