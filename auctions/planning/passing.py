"""The slots for which a leg holds the sectors that it passes through, whatever its bidder names."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from auctions.mechanism.case.legs import with_origins
from auctions.planning.chart import Chart, Track
from auctions.planning.grid import Grid
from auctions.planning.legs import TimedCrossing, TimedLeg
from auctions.planning.performance import Performance

_NOISE = 1e-9

Hold = tuple[str, int, int]
"""A sector, the first slot in which it is held, and the slot after the last."""


def waypoints(leg: TimedLeg) -> list[str]:
    """It turns at each sector that it names. Naming one for no time would be a free way round others."""
    return [crossing.sector for crossing in leg.crossings if crossing.leaves_at > crossing.enters_at]


def track_of(chart: Chart, origin: str | None, leg: TimedLeg) -> Track:
    return chart.track(origin, waypoints(leg), leg.destination)


def with_passes(
    chart: Chart, grid: Grid, origin: str | None, legs: Sequence[TimedLeg], performance: Performance
) -> tuple[TimedLeg, ...]:
    """These legs, each holding exactly the sectors that it passes through."""
    return tuple(
        leg
        if (passes := _passes(chart, grid, start, leg, performance)) == leg.passes
        else replace(leg, passes=passes)
        for start, leg in with_origins(origin, legs)
    )


def _passes(
    chart: Chart, grid: Grid, origin: str | None, leg: TimedLeg, performance: Performance
) -> tuple[TimedCrossing, ...]:
    tracks = [track_of(chart, origin, leg)]
    # With no top speed nothing refuses a detour that there is no time for, so it frees no sector.
    unchecked = leg.crossings and leg.departs_at and not performance.top_speed
    if unchecked and tracks[0].km > performance.km_in(leg.arrives_at - leg.begins_at):
        tracks.append(chart.track(origin, (), leg.destination))
    if not any(track.stretches for track in tracks):
        return ()
    km_a_slot, last = performance.km_in(grid.length), grid.slot(leg.arrives_at)
    if leg.departs_at:
        first = grid.slot(leg.departs_at)
    else:
        named = (grid.slot(crossing.enters_at) for crossing in leg.crossings)
        first = min([last - math.ceil(tracks[0].km / km_a_slot), *named])
    found = (hold for track in tracks for hold in holds(track, first, last, km_a_slot))
    return timed_holds(grid, found)


def holds(track: Track, first: int, last: int, km_a_slot: float) -> Iterator[Hold]:
    """For a flight from the slot `first` to the slot `last`: every slot in which it could be in each sector.

    Time to spare could be spent anywhere, so it lengthens every hold and moves none.
    """
    pace = min(1 / km_a_slot, (last - first) / track.km) if track.km else 0
    for sector, near, far in track.stretches:
        enters = first + math.floor(near * pace + _NOISE)
        leaves = last - math.floor((track.km - far) * pace + _NOISE)
        yield sector, min(enters, last - 1), max(leaves, min(enters, last - 1) + 1)


def timed_holds(grid: Grid, found: Iterable[Hold]) -> tuple[TimedCrossing, ...]:
    """In order of time, with those of one sector joined where they meet."""
    joined: list[Hold] = []
    for sector, enters, leaves in sorted(found):
        if joined and joined[-1][0] == sector and enters <= joined[-1][2]:
            joined[-1] = (sector, joined[-1][1], max(leaves, joined[-1][2]))
        else:
            joined.append((sector, enters, leaves))
    joined.sort(key=lambda hold: hold[1])
    return tuple(
        TimedCrossing(sector, grid.time(enters), grid.time(leaves)) for sector, enters, leaves in joined
    )
