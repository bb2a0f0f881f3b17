"""A round small enough to follow by hand, with one of everything that a replay shows."""

from decimal import Decimal

from auctions.mechanism.case import (
    Aircraft,
    Case,
    Crossing,
    Inbound,
    Leg,
    Movements,
    Operator,
    Profile,
    RollingLimit,
    Route,
    Sector,
    Timeline,
    Vertiport,
)

SLOTS = 10


def profile(usual, zero_at=()):
    return Profile(tuple(0 if slot in zero_at else usual for slot in range(SLOTS)), ((),) * SLOTS)


def vertiport(code, name, latitude, longitude, stands, closed_at=()):
    pads = profile(2, closed_at)
    return Vertiport(code, name, latitude, longitude, pads, pads, profile(stands))


def menu(bid, *legs):
    return (Route("r", Decimal(bid), legs),)


def bay_case():
    """Blue's two legs win the Pier's one stand from Red, and Late's only flight leaves in slot 7."""
    through_gate = Leg("HILL", 1, 3, (Crossing("GATE", 1, 3),))
    places = [
        vertiport("DOCK", "Dock", 37.80, -122.40, 2),
        vertiport("PIER", "Pier", 37.50, -122.25, 1, closed_at=[0]),
        vertiport("HILL", "Hill", 37.78, -122.05, 5),
    ]
    fleet = [
        Aircraft("B1", "blue", "DOCK", routes=menu("120.37", through_gate, Leg("PIER", 4, 6))),
        Aircraft("B2", "blue", None, committed=(Leg("HILL", None, 2),), inbound=Inbound("PIER", -2)),
        Aircraft("R1", "red", "DOCK", routes=menu("77.71", Leg("PIER", 2, 5))),
        Aircraft("R2", "red", "HILL", stay_value=Decimal("3.29")),
        Aircraft("R3", "red", None, routes=menu("11.13", Leg("PIER", None, 4))),
        Aircraft("L1", "late", "HILL", routes=menu("40.43", Leg("DOCK", 7, 9))),
    ]
    return Case(
        timeline=Timeline(SLOTS),
        vertiports={place.id: place for place in places},
        operators={code: Operator(code, code.title()) for code in ("blue", "red", "late")},
        aircraft={aircraft.id: aircraft for aircraft in fleet},
        sectors={"GATE": Sector("GATE", "Gate", 37.88, -122.22, profile(1))},
        limits=(RollingLimit(("HILL",), Movements.BOTH, window=3, maximum=3, earlier=(1, 1)),),
    )
