"""Trips of the board, as trips/row.html shows them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from auctions.models import Market, TripState, User
from auctions.planning.trips.routing import MINUTE, NOT_ON_SALE
from auctions.selectors.trips.board import NOT_REPORTED, PROGRESS, board
from frontend.operators.trips.words import day_name

TONES = {
    TripState.WAITING: "",
    TripState.BIDDING: "info",
    TripState.GRANTED: "success",
    TripState.FLOWN: "done",
    NOT_REPORTED: "warning",
    TripState.MISSED: "error",
    TripState.WITHDRAWN: "off",
}


@dataclass(frozen=True, slots=True)
class Row:
    trip: Any
    """With what `selectors.trips.board.board` adds."""
    day: str
    """Empty for today."""
    tone: str
    late: int
    """The minutes by which its flight leaves after the preferred time."""

    @property
    def word(self) -> str:
        return PROGRESS[self.trip.progress]


def rows_by_id(viewer: User, ids: Sequence[int], market: Market, now: datetime) -> list[Row]:
    found = {trip.pk: trip for trip in board(viewer, now).filter(pk__in=ids).order_by()}
    return rows_of((found[pk] for pk in ids if pk in found), market, now)


def rows_of(trips: Iterable[Any], market: Market, now: datetime) -> list[Row]:
    today, rows = now.astimezone(market.zone).date(), []
    for trip in trips:
        day = trip.departs_at.astimezone(market.zone).date()
        hindered = trip.state == TripState.WAITING and trip.cause not in ("", NOT_ON_SALE)
        late = (trip.leaves_at - trip.departs_at) // MINUTE if trip.leaves_at else 0
        rows.append(
            Row(
                trip,
                "" if day == today else day_name(day, today),
                "warning" if hindered else TONES[trip.progress],
                late,
            )
        )
    return rows
