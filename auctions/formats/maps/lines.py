"""Many lines in one array: how the packaged outlines are stored, and how a map's share is cut from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO, NamedTuple

import numpy as np


class Box(NamedTuple):
    """Longitudes run on past ±180, so that a box across the date line is in one piece."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Lines:
    points: np.ndarray
    """Longitude and latitude in whole units, line after line."""
    unit: float
    starts: np.ndarray
    ends: np.ndarray
    bounds: np.ndarray
    """West, south, east and north of each line, in degrees."""

    @classmethod
    def load(cls, file: IO[bytes]) -> "Lines":
        with np.load(file) as stored:
            planes, lengths, unit = stored["planes"], stored["lengths"], float(stored["unit"])
        zigzag = np.ascontiguousarray(planes.T).view("<i4")[..., 0]
        points = np.cumsum((zigzag >> 1) ^ -(zigzag & 1), axis=0, dtype=np.int32)
        ends = np.cumsum(lengths)
        starts = ends - lengths
        bounds = np.hstack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])
        return cls(points, unit, starts, ends, bounds * unit)

    @staticmethod
    def save(file: IO[bytes], lines: Sequence[np.ndarray], unit: float) -> None:
        """Small steps compress far better than positions, and better still with like bytes side by side."""
        steps = np.diff(np.rint(np.concatenate(lines) / unit).astype(np.int32), axis=0, prepend=np.int32(0))
        zigzag = ((steps << 1) ^ (steps >> 31)).astype("<i4")
        planes = np.ascontiguousarray(zigzag[..., None].view(np.uint8).T)
        lengths = np.array([len(line) for line in lines], dtype=np.int32)
        np.savez_compressed(file, unit=unit, lengths=lengths, planes=planes)

    def near(self, box: Box, least: float = 0) -> Iterator[np.ndarray]:
        """In degrees, the lines that may reach into the box and measure at least `least` degrees across."""
        west, south, east, north = self.bounds.T
        wanted = (south < box.north) & (north > box.south) & (np.hypot(east - west, north - south) >= least)
        for turn in (-360, 0, 360, 720):
            for n in np.flatnonzero(wanted & (west + turn < box.east) & (east + turn > box.west)):
                yield self.points[self.starts[n] : self.ends[n]] * self.unit + (turn, 0)


def thin(line: np.ndarray, spacing: np.ndarray | float) -> np.ndarray:
    """Keep points about `spacing` apart, the line's ends, and both ends of any much longer stretch."""
    steps = np.hypot(*np.diff(line, axis=0, prepend=line[:1]).T) / spacing
    keep = np.diff(np.floor(np.cumsum(steps)), prepend=-1) > 0
    keep[:-1] |= steps[1:] >= 4
    keep[-1] = True
    return line[keep]


def clip_ring(ring: np.ndarray, box: Box) -> np.ndarray:
    """Sutherland and Hodgman's clipping, one side of the box at a time."""
    for axis, edge, sign in ((0, box.west, 1), (0, box.east, -1), (1, box.south, 1), (1, box.north, -1)):
        depth = sign * (ring[:, axis] - edge)
        if (depth >= 0).all():
            continue
        following, next_depth = np.roll(ring, -1, axis=0), np.roll(depth, -1)
        crosses = (depth >= 0) != (next_depth >= 0)
        part = np.divide(depth, depth - next_depth, out=np.zeros_like(depth), where=crosses)
        crossing = ring + (following - ring) * part[:, None]
        ring = np.stack([ring, crossing], axis=1)[np.column_stack([depth >= 0, crosses])]
    return ring


def clip_line(line: np.ndarray, box: Box) -> list[np.ndarray]:
    """The runs of a line that touch the box. Each may go one step beyond it."""
    low, high = np.minimum(line[:-1], line[1:]), np.maximum(line[:-1], line[1:])
    touches = ((high >= box[:2]) & (low <= box[2:])).all(axis=1)
    edges = np.flatnonzero(np.diff(touches, prepend=False, append=False))
    return [line[start : end + 1] for start, end in edges.reshape(-1, 2)]
