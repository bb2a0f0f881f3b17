"""Pages of a list that may grow between one page and the next. The API and the site share them.

A page's number alone would repeat or skip rows once others are added before them. So the link to the next
page also carries a cursor, which holds the last row's place in the list's order.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from django.core import signing
from django.core.paginator import Page, Paginator
from django.db.models import F, Model, Q, QuerySet

Rows = QuerySet[Any] | Sequence[Any]


class CursorError(ValueError):
    """The cursor is damaged, or belongs to another list."""


class CursorPage(Page[Any]):
    cursor = ""
    """Leads to the rows after these. Empty if there are none."""

    def has_next(self) -> bool:
        return bool(self.cursor)

    def next_page_number(self) -> int:
        return self.number + 1

    def previous_page_number(self) -> int:
        return self.number - 1


def page_of(rows: Rows, size: int, number: int, cursor: str = "") -> CursorPage:
    """The rows after the cursor, or without one the page of this number. It may be empty."""
    paginator, start = Paginator(rows, size), (number - 1) * size
    if isinstance(rows, QuerySet):
        order = _order(rows)
        signer = signing.Signer(salt=f"page {rows.model._meta.label} {order}")
        keys = {f"page_key_{index}": F(name.lstrip("-")) for index, name in enumerate(order)}
        ordered = rows.annotate(**keys).order_by(*order)
        if cursor:
            ordered, start = ordered.filter(_after(order, _unsigned(signer, cursor))), 0
        found = list(ordered[start : start + size + 1])
        last = [str(getattr(row, key)) for row in found[size - 1 : size] for key in keys]
    else:
        signer = signing.Signer(salt="page")
        if cursor and (seen := _unsigned(signer, cursor)[0]):
            start = next((index for index, row in enumerate(rows, 1) if _identity(row) == seen), start)
        found = list(rows[start : start + size + 1])
        last = [_identity(row) for row in found[size - 1 : size]]
    page = CursorPage(found[:size], number, paginator)
    if len(found) > size:
        page.cursor = signer.sign_object(last)
    return page


def _unsigned(signer: signing.Signer, cursor: str) -> list[str]:
    try:
        return signer.unsign_object(cursor)
    except signing.BadSignature:
        raise CursorError from None


def _order(rows: QuerySet[Any]) -> list[str]:
    """Names of columns that are never null, with the ID to break ties."""
    names = list(map(str, rows.query.order_by or rows.model._meta.ordering))
    return names if {"id", "pk"} & {name.lstrip("-") for name in names} else [*names, "pk"]


def _after(order: list[str], last: list[str]) -> Q:
    def later(tied: Q, key: tuple[str, str]) -> Q:
        name, value = key[0].lstrip("-"), key[1]
        beyond = Q(**{f"{name}__{'lt' if key[0].startswith('-') else 'gt'}": value})
        return beyond | (Q(**{name: value}) & tied) if tied else beyond

    return reduce(later, reversed(list(zip(order, last, strict=True))), Q())


def _identity(row: Any) -> str:
    """Of a stored row, or of one about an aircraft. Other lists are a closed round's, and never change."""
    row = getattr(row, "aircraft", row)
    return f"{row._meta.model_name} {row.pk}" if isinstance(row, Model) else ""
