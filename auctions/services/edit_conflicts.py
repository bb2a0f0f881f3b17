"""Keeps an edit made from an old view of a row from undoing a newer one.

An edit names only the fields that it changes, and may carry under `SEEN` a fingerprint of what each
was when the editor read it. The comparison is made as the row is saved, under the market's lock.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

from django.db.models import Manager, Model, QuerySet

from auctions.formats.errors import Problem
from auctions.formats.numerals import plain
from auctions.models import Place
from auctions.services.errors import ConflictError

SEEN = "seen"


class StaleError(ConflictError):
    """Someone else has changed a field that this edit changes too. A problem's place is the field."""


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(_plain(value)).encode()).hexdigest()[:10]


def fingerprints(row: Model, names: Iterable[str]) -> dict[str, str]:
    return {name: fingerprint(getattr(row, name)) for name in names}


def edited(values: Mapping[str, Any], seen: Mapping[str, str]) -> dict[str, Any]:
    """The values that differ from what was seen, as fields for a service."""
    changed = {name: value for name, value in values.items() if fingerprint(value) != seen.get(name)}
    return changed | {SEEN: {name: seen[name] for name in changed if name in seen}}


def as_new(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Fields for a service that adds or changes by code, such that it can only add."""
    return {**fields, SEEN: {"pk": fingerprint(None)}}


def unless_stale(row: Model, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields to store. Two editors who agree, or one who submits twice, are in no conflict."""
    seen = fields.get(SEEN, {})
    wanted = {name: value for name, value in fields.items() if name != SEEN}
    if "pk" in seen and row.pk is not None:
        raise ConflictError([Problem("code", f"{row} already has this code.")])
    problems = [
        Problem(name, f"Someone else has changed this for {row} to {_shown(getattr(row, name))}.")
        for name, current in fingerprints(row, seen).items()
        if current != seen[name] and not (name in wanted and current == fingerprint(wanted[name]))
    ]
    if problems:
        raise StaleError(problems)
    return wanted


def _plain(value: Any) -> Any:
    match value:
        case Manager() | QuerySet():
            return sorted(row.pk for row in value.all())
        case Place():
            return value.code  # a list may mix vertiports and sectors
        case Model():
            return value.pk
        case datetime():
            return value.astimezone(UTC).isoformat(" ", "minutes")
        case date() | time():
            return value.isoformat()
        case Decimal():
            return plain(value)
        case list() | tuple():
            return [_plain(entry) for entry in value]
    return value


def _shown(value: Any) -> str:
    match value:
        case Manager():
            return _shown(list(value.all()))
        case bool():
            return "yes" if value else "no"
        case None | "" | []:
            return "nothing"
        case list():
            return ", ".join(map(str, value))
    return str(_plain(value))
