"""Long lists, a page at a time."""

from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest


def paged(request: HttpRequest, rows: QuerySet[Any] | Sequence[Any], size: int = 50) -> "Page[Any]":
    """The page that `?page=` asks for. parts/pager.html links to its neighbours."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
