"""The planner and the judge of flyability, loaded with today's network."""

from auctions.models import Round, Sector, Vertiport
from auctions.planning.chart import Chart, Site
from auctions.planning.flyability import Flyability
from auctions.planning.grid import Grid
from auctions.planning.planner import Planner

_SITE = ("code", "name", "latitude", "longitude")


def load_chart() -> Chart:
    vertiports = Vertiport.objects.values(*_SITE, "max_size_m", "chargers")
    sectors = Sector.objects.values(*_SITE, "radius_km")
    return Chart(
        {row["code"]: Site(**row) for row in vertiports}, {row["code"]: Site(**row) for row in sectors}
    )


def load_planner(grid: Grid) -> Planner:
    return Planner(grid, load_chart())


def load_flyability(grid: Grid, slots: int, time_zone: str) -> Flyability:
    return Flyability(grid, slots, time_zone, load_chart())


def round_flyability(round: Round) -> Flyability:
    return load_flyability(round.grid, round.slots, round.time_zone)
