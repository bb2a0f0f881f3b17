"""As `adapters`, for the calls that need Django."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from auctions.formats.errors import FormatError
from auctions.mechanism.case import Timeline
from auctions.models import Aircraft, Market, Place, Round, Sector, Vertiport
from auctions.planning.chart import Chart, Site
from auctions.planning.flyability import Flyability
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.planning.performance import Performance
from auctions.planning.planner import UntimedError
from auctions.planning.requested_legs import LegSketch
from auctions.selectors.fleet.whereabouts import Position
from auctions.selectors.market.terms import get_market
from auctions.selectors.network.places import places
from auctions.selectors.network.planning import load_chart, load_planner


def flight_time(market: Market, *path: Place) -> timedelta:
    return Performance(market.cruise_speed, 0).flight_time(path, market.slot_minutes)


class Planner:
    def __init__(self, market: Market, grid: Grid) -> None:
        self.market, self.grid, self._planner = market, grid, load_planner(grid)
        self.places = {place.code: place for place in places()}

    def complete(
        self, origin: str | None, sketches: Sequence[LegSketch], turnaround_minutes: int
    ) -> tuple[TimedLeg, ...]:
        performance = Performance(self.market.cruise_speed, turnaround_minutes)
        try:
            return self._planner.complete(origin, sketches, performance)
        except UntimedError as error:
            raise FormatError.at("", str(error)) from None


@dataclass(frozen=True)
class Airspace:
    grid: Grid
    slots: int
    time_zone: str
    vertiports: set[str] = field(
        default_factory=lambda: set(Vertiport.objects.values_list("code", flat=True))
    )
    sectors: set[str] = field(default_factory=lambda: set(Sector.objects.values_list("code", flat=True)))

    @classmethod
    def of(cls, round: Round) -> "Airspace":
        return cls(round.grid, round.slots, round.time_zone)

    @property
    def timeline(self) -> Timeline:
        return self._flyability.timeline

    def route_fault(self, aircraft: Aircraft, position: Position, route: TimedRoute) -> str | None:
        return self._flyability.route_fault(position, route, aircraft.performance(get_market()))

    def legs_fault(self, position: Position, legs: Sequence[TimedLeg], turnaround_minutes: int) -> str | None:
        performance = Performance(get_market().cruise_speed, turnaround_minutes)
        return self._flyability.legs_fault(position, legs, performance)

    @property
    def _flyability(self) -> Flyability:
        chart = load_chart()
        vertiports = {code: chart.vertiports.get(code, Site(code, code, 0, 0)) for code in self.vertiports}
        sectors = {code: chart.sectors.get(code, Site(code, code, 0, 0)) for code in self.sectors}
        return Flyability(self.grid, self.slots, self.time_zone, Chart(vertiports, sectors))
