"""The log of changes, in words."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from auctions.formats.numerals import plain
from auctions.models import Change
from auctions.selectors.journal import changes
from auctions.selectors.network.by_slot import CAPACITY_FIELDS
from frontend.access import Request, for_overseers
from frontend.administration.forms.search import LogSearch
from frontend.pages import paged
from frontend.templatetags.market import when

LABELS = {"congestion_weight": "λ", "is_active": "active"}
DECIMALS = ("congestion_weight", "weight")
MOMENT = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)")


@for_overseers
def index(request: Request) -> HttpResponse:
    log = changes(request.user)
    search = LogSearch(request.GET, log)
    page = paged(request, search.narrow(log))
    context = {"search": search, "page": page, "rows": [(change, _differences(change)) for change in page]}
    return render(request, "administration/log.html", context)


def _differences(change: Change) -> list[tuple[str, str | None, str | None]]:
    """Each field as (label, before, after), with None for a side that the entry does not have."""
    # A place with no capacity is unlimited, but a rule with none says nothing.
    unlimited = CAPACITY_FIELDS.values() if change.action.startswith(("vertiport", "sector")) else ()
    found = []
    for name in {**change.before, **change.after}:
        sides = [side for side in (change.before, change.after) if name in side]
        if name == "id" or (name not in unlimited and all(side[name] in (None, "", []) for side in sides)):
            continue
        before, after = (
            _shown(name, side[name], "unlimited" if name in unlimited else "none") if name in side else None
            for side in (change.before, change.after)
        )
        found.append((LABELS.get(name, name.replace("_", " ")), before, after))
    return found


def _shown(name: str, value: Any, nothing: str = "none") -> str:
    match value:
        case None | "" | []:
            return nothing
        case bool():
            return "yes" if value else "no"
        case list():
            separator = "; " if isinstance(value[0], dict) else ", "
            return separator.join(_shown(name, entry) for entry in value)
        case dict():
            return ", ".join(f"{key.replace('_', ' ')} {_shown(key, v)}" for key, v in value.items() if v)
        case str() if name.endswith(("_at", "deadline")) and MOMENT.fullmatch(value):
            return when(datetime.fromisoformat(value))
        case str() if name.startswith("daily_"):
            return value[:5]
        case str() if name in DECIMALS:
            return plain(Decimal(value))
    return str(value)
