import pulp

from auctions.mechanism.case import Crossing, Leg, Movements, RollingLimit
from auctions.mechanism.clearing.model import Model
from auctions.mechanism.clearing.network import Network
from tests.mechanism.rounds import plane, port, round_of, sector


def test_only_routes_that_are_more_than_one_edge_are_binary():
    offers = {
        "plain": [Leg("Q", 0, 1)],
        "leaves": [Leg(None, 0, 1)],
        "passes a vertiport": [Leg("Q", 0, 2, (Crossing("R", 0, 1),))],
        "two legs": [Leg("Q", 0, 1), Leg("P", 2, 3)],
        "sector": [Leg("Q", 1, 2, (Crossing("X", 1, 2),))],
        "limited landing": [Leg("R", 1, 2)],
    }
    case = round_of(
        [port("P"), port("Q"), port("R")],
        [plane("A1", "P", *[(1, *legs) for legs in offers.values()])],
        sectors=[sector("X", 1)],
        limits=(
            RollingLimit(("R",), Movements.ARRIVALS, 2, 1),
            RollingLimit(("P",), Movements.DEPARTURES, 2, 1),
        ),
    )
    model = Model(case)
    network = Network(model)
    binary = {
        list(offers)[int(choice.route) - 1]
        for choice, flow in zip(model.choices, network.routes, strict=True)
        if flow.cat == pulp.LpInteger
    }
    assert binary == {"two legs", "sector", "limited landing"}
    kinds = [v.name.split("_")[0] for v in network.problem.variables() if v.cat == pulp.LpInteger]
    assert sorted(kinds) == ["depart", "depart", "route", "route", "route", "stay"]
