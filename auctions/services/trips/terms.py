"""The checks and defaults that trips and timetables share."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError

from auctions.formats.errors import Problem
from auctions.models import Market, Timetable, Trip, User
from auctions.models.trips import CENT
from auctions.services.errors import RefusedError

USUAL_WINDOW_MINUTES = 30
RELATIONS = ("operator", "origin", "destination", "aircraft", "aircraft_type", "timetable", "round")


def operator_of(actor: User) -> int:
    if actor.operator_id is None:
        raise PermissionDenied("Only operators have trips.")
    return actor.operator_id


def usual_window(market: Market) -> int:
    return max(USUAL_WINDOW_MINUTES, market.slot_minutes)


def set_fields(row: Trip | Timetable, fields: Mapping[str, Any], allowed: Collection[str]) -> None:
    """None stands for a field's default."""
    if unknown := [Problem(name, "This cannot be set.") for name in fields if name not in allowed]:
        raise RefusedError(unknown)
    for name, value in fields.items():
        if value is None and name in ("reference", "may_fetch", "weekdays", "exceptions"):
            value = type(row)._meta.get_field(name).get_default()  # type: ignore[union-attr]
        setattr(row, name, value.strip() if isinstance(value, str) else value)


def check_terms(row: Trip | Timetable) -> None:
    """It asks the database nothing, since thousands of rows may be checked under the market's lock."""
    problems = [
        Problem(name, "Choose a vertiport.")
        for name in ("origin", "destination")
        if getattr(row, f"{name}_id") is None
    ]
    try:
        row.clean_fields(exclude=[*RELATIONS, "made_until", "made_in_zone"])
    except ValidationError as error:
        problems += [Problem(name, text) for name, texts in error.message_dict.items() for text in texts]
    if row.origin_id and row.origin_id == row.destination_id:
        problems.append(Problem("destination", "Choose another vertiport than the one that it leaves."))
    if aircraft := row.aircraft:
        if aircraft.operator_id != row.operator_id or aircraft.retired_at:
            problems.append(Problem("aircraft", f"{aircraft} is not in your fleet."))
        elif row.aircraft_type_id not in (None, aircraft.type_id):
            problems.append(Problem("aircraft_type", f"{aircraft} is not of this type."))
    if problems:
        raise RefusedError(problems)


def fill_in_loss(row: Trip | Timetable, window_minutes: int) -> None:
    """1% of its worth a minute, or less, so that half is left at the end of a long window."""
    if row.loss_per_minute is None:
        row.loss_per_minute = max(CENT, (row.bid / max(100, 2 * window_minutes)).quantize(CENT))


def placed(error: RefusedError, place: str) -> list[Problem]:
    return [Problem(", ".join(filter(None, (place, p.place))), p.cause) for p in error.problems]
