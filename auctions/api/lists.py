"""Paging and filtering. A list has one fixed order, and only the filters that its view declares."""

from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination

from auctions.api.fields import Id, Query

PAGING = ("page", "page_size")
PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000


class Paged(Query):
    """The query of a list. The source of each further field is a lookup on its rows."""

    page = Id(min_value=1, help_text="From 1.")
    page_size = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, default=PAGE_SIZE)


class Polled(Paged):
    after = Id(source="pk__gt", help_text="Only rows that are newer than the one with this ID.")


class Pages(PageNumberPagination):
    page_size = PAGE_SIZE
    page_size_query_param = "page_size"
    invalid_page_message = "There is no such page."

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return []  # Paged has them, with their limits
