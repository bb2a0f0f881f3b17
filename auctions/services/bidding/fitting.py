"""Fitting routes that would begin too early into a round."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum

from auctions.models import Round
from auctions.planning.legs import TimedRoute, shifted
from auctions.selectors.fleet.whereabouts import Position


class Fit(StrEnum):
    """What becomes of a menu with routes that begin before its aircraft can fly in this round."""

    MOVE = "move"
    """All its routes go later together, by the least that is needed."""
    DROP = "drop"
    """Those routes are left out, and the others keep their times."""


def first_chance(round: Round, position: Position) -> datetime:
    """The earliest that a route of this aircraft may begin."""
    return round.grid.time(position.ready_slot(round.grid))


def too_early(routes: Sequence[TimedRoute], round: Round, position: Position) -> list[timedelta]:
    """For each route that begins too early, by how much."""
    gaps = (first_chance(round, position) - route.legs[0].begins_at for route in routes)
    return [gap for gap in gaps if gap > timedelta()]


def fit_routes(
    routes: Sequence[TimedRoute], round: Round, position: Position, fit: Fit
) -> tuple[dict[int, TimedRoute], str]:
    """The routes that remain, by their index in `routes`, and what was done in words."""
    gaps = too_early(routes, round, position)
    if not gaps:
        return dict(enumerate(routes)), ""
    if fit is Fit.DROP:
        kept = {index: route for index, route in enumerate(routes) if not too_early([route], round, position)}
        return kept, f"Left out {count_routes(len(gaps))} that would begin too early."
    moved = (TimedRoute(route.bid, shifted(route.legs, max(gaps))) for route in routes)
    kept = {
        index: route for index, route in enumerate(moved) if route.legs[-1].arrives_at <= round.last_slot_at
    }
    note = f"Moved {count_minutes(max(gaps))} later."
    if len(kept) < len(routes):
        note += f" Left out {count_routes(len(routes) - len(kept))} that would then end past the last slot."
    return kept, note


def count_minutes(duration: timedelta) -> str:
    return f"{duration // timedelta(minutes=1):,} min"


def count_routes(count: int) -> str:
    return f"{count} route{'' if count == 1 else 's'}"
