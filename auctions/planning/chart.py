"""The network on the ground: its places, the track of a leg, and the sectors that a track passes through."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from auctions.mechanism.case.geometry import Located, distance_km, stretch_within


@dataclass(frozen=True, slots=True)
class Site:
    """A vertiport or a sector."""

    code: str
    name: str
    latitude: float
    longitude: float
    max_size_m: float | None = None
    chargers: bool = True
    radius_km: float | None = None


class Stretch(NamedTuple):
    """Where a track is inside a sector, in km from its start."""

    sector: str
    first: float
    last: float


class Track(NamedTuple):
    km: float
    stretches: tuple[Stretch, ...]


@dataclass(frozen=True, slots=True)
class Chart:
    """Places by code. It remembers each track, so a route that is asked for again costs no geometry."""

    vertiports: Mapping[str, Site]
    sectors: Mapping[str, Site]
    _tracks: dict[tuple[str | None, ...], Track] = field(default_factory=dict, compare=False, repr=False)

    def site(self, code: str | None) -> Site | None:
        return None if code is None else self.vertiports.get(code) or self.sectors.get(code)

    def recharges(self, code: str | None) -> bool:
        """Outside the network (None), an aircraft is taken to find a charger."""
        return code not in self.vertiports or self.vertiports[code or ""].chargers

    def track(self, origin: str | None, via: Iterable[str], destination: str | None) -> Track:
        """Straight from each place to the next, leaving out codes that are unknown."""
        codes = (origin, *via, destination)
        if codes not in self._tracks:
            points = [site for code in codes if (site := self.site(code))]
            self._tracks[codes] = self.track_over(points, enters=origin is None, leaves=destination is None)
        return self._tracks[codes]

    def track_over(self, points: Sequence[Located], *, enters: bool, leaves: bool) -> Track:
        """Where it enters or leaves the network, it runs on to the nearest edge of the sectors there."""
        if not points:
            return Track(0, ())
        edges = self._edges(points[0]) if enters else {}
        km = max(edges.values(), default=0)
        stretches = [Stretch(sector, km - edge, km) for sector, edge in edges.items()]
        for start, end in pairwise(points):
            for code, sector in self.sectors.items():
                if sector.radius_km and (inside := stretch_within(start, end, sector, sector.radius_km)):
                    stretches.append(Stretch(code, km + inside[0], km + inside[1]))
            km += distance_km(start, end)
        edges = self._edges(points[-1]) if leaves else {}
        stretches += [Stretch(sector, km, km + edge) for sector, edge in edges.items()]
        return Track(km + max(edges.values(), default=0), tuple(stretches))

    def _edges(self, point: Located) -> dict[str, float]:
        """For each sector that holds the point, the shortest way out."""
        return {
            code: edge
            for code, sector in self.sectors.items()
            if sector.radius_km and (edge := sector.radius_km - distance_km(point, sector)) > 0
        }
