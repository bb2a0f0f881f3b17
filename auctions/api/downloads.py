"""How an operation declares the files that it answers with."""

from rest_framework import serializers

from auctions.api.fields import Query
from auctions.downloads import CONTENT_TYPES


def media_types(*names: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(CONTENT_TYPES[name.rpartition(".")[2]].partition(";")[0] for name in names))


SHEET_TYPES = media_types("csv", "xlsx")


class SheetFormat(Query):
    format = serializers.ChoiceField(["csv", "xlsx"], default="csv")
