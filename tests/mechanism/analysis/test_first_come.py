from decimal import Decimal

from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Leg
from auctions.mechanism.case.result import Status
from tests.mechanism.enumeration import Enumeration
from tests.mechanism.rounds import plane, port, random_round, round_of


def test_the_earlier_aircraft_wins_whatever_it_bids_and_nobody_pays():
    leg = Leg("Q", 0, 1)
    fleet = [
        plane("A1", "P", (12, leg), appears=Decimal(2)),
        plane("C1", "P", (1, leg)),
        plane("B1", "P", (7, leg)),
    ]
    result = first_come(round_of([port("P"), port("Q", arrivals=1)], fleet))
    assert (result.status, result.allocation) == (Status.FIRST_COME, {"C1": "1"})
    assert result.payments == {"A": 0, "B": 0, "C": 0}


def test_each_gets_its_highest_bid_that_beats_staying_and_fits():
    for seed in range(40):
        case = random_round(seed, aircraft=4)
        feasible, expected = Enumeration(case).congestion, {}
        for aircraft in sorted(case.aircraft.values(), key=lambda aircraft: aircraft.appears):
            fitting = [
                route
                for route in aircraft.routes
                if route.bid > aircraft.stay_value
                and frozenset({**expected, aircraft.id: route.id}.items()) in feasible
            ]
            if fitting:
                expected[aircraft.id] = max(fitting, key=lambda route: route.bid).id
        assert first_come(case).allocation == expected
