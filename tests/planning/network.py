"""A network on the equator, where distances are plain, with slots of one minute."""

from dataclasses import replace
from datetime import UTC, datetime

from auctions.mechanism.case import Crossing, Leg
from auctions.planning.chart import Chart, Site
from auctions.planning.grid import Grid
from auctions.planning.planner import NextStart

KM = 111.19493  # in a degree
GRID = Grid(datetime(2026, 3, 2, 9, tzinfo=UTC), 1)


def site(code, east, north=0, **more):
    return Site(code, code.title(), north / KM, east / KM, **more)


def chart(*sectors, **changes):
    """West, Mid and East, a little under 30 km apart. `changes` holds fields by code."""
    ports = [site("WEST", 0), site("MID", 29.9), site("EAST", 59.8)]
    return Chart(
        {port.code: replace(port, **changes.get(port.code, {})) for port in ports},
        {sector.code: sector for sector in sectors},
    )


def leg(destination, departs, arrives, *crossings):
    return GRID.timed(Leg(destination, departs, arrives, tuple(Crossing(*c) for c in crossings)))


def at(code, km=0, landed=-1000, exit=None):
    return NextStart(code, GRID.time(landed), GRID.time(landed), km, exit)
