"""How a service says no. Nothing is stored when it does."""

from collections.abc import Callable, Iterable

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db.models import Model

from auctions.formats.errors import Problem
from auctions.models import Aircraft, User


class RefusedError(Exception):
    """The request is wrong. A problem's place is a field's name, or words such as "N101, route 2"."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem("", problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


class ConflictError(RefusedError):
    """The request may be sound, but the market has moved on: a deadline, or someone else's change."""


def validate(row: Model) -> None:
    validate_fields(row)  # first and alone, because the other checks compare the fields
    _refuse_invalid(row.full_clean)


def validate_fields(row: Model) -> None:
    """Each by itself. Only a foreign key costs a query."""
    _refuse_invalid(row.clean_fields)


def _refuse_invalid(clean: Callable[[], None]) -> None:
    try:
        clean()
    except ValidationError as error:
        raise RefusedError(
            Problem("" if field == NON_FIELD_ERRORS else field, message)
            for field, messages in error.message_dict.items()
            for message in messages
        ) from None


def one_line(field: str, text: str) -> str:
    """A reason or purpose, as it goes into notices and the log."""
    text = " ".join(text.split())
    if not 0 < len(text) <= 120 or not text.isprintable():
        raise RefusedError([Problem(field, "Give one line of plain text, of at most 120 characters.")])
    return text


def require_administrator(actor: User | None) -> None:
    """None is the market itself, or a command run on its server."""
    if actor is not None and not actor.is_administrator:
        raise PermissionDenied("Only an administrator may do this.")


def require_owner(actor: User, aircraft: Aircraft) -> None:
    if actor.operator_id != aircraft.operator_id:
        raise PermissionDenied("Only the aircraft's operator may do this.")
