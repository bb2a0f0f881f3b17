"""Paging and filtering. A list has one fixed order, and only the filters that its view declares."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.filters import BaseFilterBackend
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from auctions.api.fields import Id, Query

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


class Filter(BaseFilterBackend):
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        lookups = {name: value for name, value in view.call.query.items() if name not in Paged().fields}
        return queryset.filter(**lookups)
