from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Aircraft, Crossing, Leg, Route, Sector
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import breaches
from auctions.mechanism.feasibility.alternatives import nearest_fit
from auctions.mechanism.feasibility.usage import Ceilings, count_usage
from tests.mechanism.schedules import bidder, case_of, port, profile

TRIP = (Leg("Q", 2, 4),)


def network(arrivals, *more, aircraft=(), **rest):
    ports = [port("P"), port("Q", arrivals=arrivals, east=1.0), *more]
    return case_of(ports, [Aircraft("A", "A", "P"), *aircraft], **rest)


def nearest_free(case, allocation, name, legs, ready=0):
    others = {other: route for other, route in allocation.items() if other != name}
    return nearest_fit(Ceilings(case), count_usage(case, others), case.aircraft[name], legs, ready)


def test_the_least_shift_wins_and_the_later_of_two():
    assert nearest_free(network([1, 1, 1, 1, 0, 1, 1, 1]), {}, "A", TRIP) == (Leg("Q", 3, 5),)
    assert nearest_free(network([1, 1, 1, 1, 0, 0, 1, 1]), {}, "A", TRIP) == (Leg("Q", 1, 3),)


def test_nothing_leaves_before_the_aircraft_is_ready():
    assert nearest_free(network([1, 1, 1, 1, 0, 0, 0, 1]), {}, "A", TRIP, ready=2) == (Leg("Q", 5, 7),)


def test_only_the_grants_that_are_counted_are_in_the_way():
    rival = Aircraft("B", "B", "P", routes=(Route("r", Decimal(1), TRIP),))
    case = network(1, aircraft=[rival])
    assert nearest_free(case, {"B": "r"}, "A", TRIP) == (Leg("Q", 3, 5),)
    assert nearest_free(case, {"B": "r"}, "B", TRIP) == TRIP


def test_crossings_move_with_the_flight():
    case = network(1, sectors={"S": Sector("S", "S", 0, 0, profile([0, 0, 0, 1, 1, 1, 1, 1]))})
    found = nearest_free(case, {}, "A", [Leg("Q", 2, 4, (Crossing("S", 2, 4),))])
    assert found == (Leg("Q", 3, 5, (Crossing("S", 3, 5),)),)


def test_a_closed_destination_gives_way_to_its_neighbour_with_time_to_get_there():
    assert nearest_free(network(0, port("R", east=1.2)), {}, "A", TRIP) == (Leg("R", 2, 5),)


def test_a_vertiport_further_from_the_destination_than_the_start_is_no_alternative():
    assert nearest_free(network(0, port("R", east=-0.1)), {}, "A", TRIP) is None


@pytest.mark.parametrize("seed", range(3))
def test_an_alternative_passes_the_checker(seed):
    case = make_case("small", seed, extended=True)
    allocation = first_come(case).allocation
    checked = 0
    for aircraft in case.aircraft.values():
        if aircraft.routes and (legs := nearest_free(case, allocation, aircraft.id, aircraft.routes[0].legs)):
            offered = replace(aircraft, routes=(Route("new", Decimal(1), legs),))
            changed = replace(case, aircraft={**case.aircraft, aircraft.id: offered})
            assert breaches(changed, {**allocation, aircraft.id: "new"}) == []
            checked += 1
    assert checked > 10


def test_an_aircraft_must_still_leave_before_its_stand_goes_to_another():
    ports = [port("P", stands=1), port("Q", arrivals=[1, 1, 1, 1, 0, 1, 1, 1], east=1.0), port("R", east=9.0)]
    case = case_of(ports, [bidder("A", "P", ("R", 0, 1)), bidder("B", "R", ("P", 1, 1))])
    assert nearest_free(case, {"A": "r1", "B": "r1"}, "A", TRIP) == (Leg("Q", 1, 3),)
