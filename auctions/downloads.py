"""Files as answers, for the pages and the API alike."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from auctions.formats.tables import write_csv, write_xlsx

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "geojson": "application/geo+json",
    "html": "text/html; charset=utf-8",
    "json": "application/json",
    "scn": "text/plain; charset=utf-8",
    "txt": "text/plain; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(content: str | bytes, name: str) -> HttpResponse:
    response = HttpResponse(content, content_type=CONTENT_TYPES[name.rpartition(".")[2]])
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response


def download_sheets(sheets: Mapping[str, Any], stem: str, format: str) -> HttpResponse:
    """A CSV file holds only the first."""
    content = write_xlsx(sheets) if format == "xlsx" else write_csv(*next(iter(sheets.values())))
    return download(content, f"{stem}.{format}")
