"""The planner and the judge of flyability, loaded with today's network."""

from auctions.models import Round, Sector, Vertiport
from auctions.planning.flyability import Flyability
from auctions.planning.grid import Grid
from auctions.planning.planner import Planner
from auctions.selectors.network.places import places


def load_planner(grid: Grid) -> Planner:
    return Planner(grid, {place.code: place for place in places()})


def load_flyability(grid: Grid, slots: int, time_zone: str) -> Flyability:
    vertiports = set(Vertiport.objects.values_list("code", flat=True))
    return Flyability(grid, slots, time_zone, vertiports, set(Sector.objects.values_list("code", flat=True)))


def round_flyability(round: Round) -> Flyability:
    return load_flyability(round.grid, round.slots, round.time_zone)
