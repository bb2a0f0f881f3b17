"""Long lists, a page at a time."""

from contextlib import suppress

from django.core.paginator import Paginator
from django.http import HttpRequest

from auctions.paging import CursorError, CursorPage, Rows, page_of


def paged(request: HttpRequest, rows: Rows, size: int = 50) -> CursorPage:
    """The page that `?page=` and `?cursor=` ask for. parts/pager.html links to its neighbours."""
    number = Paginator(rows, size).get_page(request.GET.get("page")).number
    with suppress(CursorError):
        if page := page_of(rows, size, number, request.GET.get("cursor", "")):
            return page
    return page_of(rows, size, number)
