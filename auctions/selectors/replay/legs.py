"""A flight as the map tells it: when it flew as far as anyone knows, and how that differs from its grant."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from auctions.formats.replay import Json
from auctions.mechanism.case import Leg
from auctions.models import Flight
from auctions.planning.diversion import Turn
from auctions.planning.grid import Grid


def as_flown(flights: Sequence[Flight], grid: Grid) -> dict[int, Leg]:
    """One aircraft's flights, given in flying order, in the slots of their reports or else those they hold.

    A report may contradict the slots of its neighbour, which then gives way: no aircraft is in two places.
    """
    legs = {flight.pk: _reported(flight, grid) for flight in flights}
    for before, after in pairwise(flights):
        leg, landed = legs[after.pk], legs[before.pk].arrives
        if not after.reported and leg.departs is not None and leg.departs < landed:
            legs[after.pk] = replace(leg, departs=landed, arrives=max(landed, leg.arrives))
    for after, before in pairwise(reversed(flights)):
        if (leaves := legs[after.pk].departs) is not None and leaves < legs[before.pk].arrives:
            legs[before.pk] = _landing(legs[before.pk], leaves)
    return legs


def _reported(flight: Flight, grid: Grid) -> Leg:
    leg = grid.leg(flight.timed_leg)
    if flight.departed_at and leg.departs is not None:
        departs = grid.slot(flight.departed_at)
        leg = replace(leg, departs=departs, arrives=max(departs, leg.arrives))
    return _landing(leg, grid.slot(flight.landed_at)) if flight.landed_at else leg


def _landing(leg: Leg, slot: int) -> Leg:
    return replace(leg, departs=None if leg.departs is None else min(leg.departs, slot), arrives=slot)


def facts(flight: Flight, grid: Grid, now: datetime, *, stranded_at: datetime | None) -> Json:
    """What a leg of a day has beyond a leg of a round. Every signed-in user may know it."""
    turn = Turn.from_json(flight.turn) if flight.turn else None
    known = {
        "flight": flight.pk,
        "reference": flight.reference or None,
        "progress": flight.progress(now).value,
        "granted": (grid.slot(flight.granted_begins_at), grid.slot(flight.granted_arrives_at)),
        "departed": flight.departed_at and grid.position(flight.departed_at),
        "landed": flight.landed_at and grid.position(flight.landed_at),
        "on_time": flight.on_time,
        "bound_for": flight.diverted_from and flight.diverted_from.code,
        "turn": turn and {"time": grid.position(turn.at), **turn.point._asdict()},
        "holding": stranded_at and {"since": grid.position(stranded_at)},
    }
    return {name: value for name, value in known.items() if value is not None}
