"""Paging and filtering. A list has one fixed order, and only the filters that its view declares."""

from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.utils.urls import remove_query_param, replace_query_param

from auctions.api.fields import Id, Query
from auctions.paging import CursorError, page_of

PAGING = ("page", "page_size", "cursor")
PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000


class Paged(Query):
    """The query of a list. The source of each further field is a lookup on its rows."""

    page = Id(min_value=1, help_text="From 1.")
    page_size = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, default=PAGE_SIZE)
    cursor = serializers.CharField(
        max_length=4000, help_text="Only as `next` gives it. It keeps your place while the list grows."
    )


class Polled(Paged):
    after = Id(source="pk__gt", help_text="Only rows that are newer than the one with this ID.")


class Pages(PageNumberPagination):
    page_size = PAGE_SIZE
    invalid_page_message = "There is no such page."

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        query = view.call.query
        try:
            page = page_of(queryset, query["page_size"], query.get("page", 1), query.get("cursor", ""))
        except CursorError:
            raise ValidationError(
                {"cursor": ["Follow `next` as it is, or start again without this."]}
            ) from None
        if not page and page.number > 1 and "cursor" not in query:
            raise NotFound(self.invalid_page_message)
        self.request, self.page, self._cursor = request, page, page.cursor
        return list(page)

    def get_next_link(self) -> str | None:
        link = super().get_next_link()
        return link and replace_query_param(link, "cursor", self._cursor)

    def get_previous_link(self) -> str | None:
        link = super().get_previous_link()
        return link and remove_query_param(link, "cursor")

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []  # Paged has them, with their limits
