"""Unpacks a workbook so that a small one cannot cost much time or memory."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from auctions.formats.errors import FormatError

MAX_UNPACKED_BYTES = 50 * 2**20
MAX_PARTS = 200
MAX_SHEETS = 20
MAX_ELEMENTS = 1_500_000
MAX_OTHER_ELEMENTS = 100_000
"""In styles and the like, which cost far more memory each than cells do."""

UNSAVED_FORMULA = "#UNSAVED!"
"""Stands for a formula that no spreadsheet has worked out, which would otherwise read as an empty cell."""

_CELL_PARTS = re.compile(r"xl/(worksheets/[^/]+|sharedStrings|calcChain)\.xml|content\.xml")
_DAMAGED = "this is not a workbook, or it is damaged or has a password; save it as .xlsx or CSV"


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (FormatError, MemoryError):
        raise
    except Exception as error:
        # A damaged file makes zipfile and the parsers raise errors of nearly every kind.
        raise FormatError.at("", _DAMAGED) from error


def too_many(limit: str) -> FormatError:
    return FormatError.at("", f"the workbook has more than the limit of {limit}; save the table as CSV")


class _Metered(io.BytesIO):
    """Gives out its content only a few times over, since any number of sheets can point at one part."""

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._left = 3 * len(content) + 2**20

    def read(self, size: int | None = -1, /) -> bytes:
        chunk = super().read(size)
        self._left -= len(chunk)
        if self._left < 0:
            raise FormatError.at("", _DAMAGED)
        return chunk


def unpacked(data: bytes) -> tuple[io.BytesIO, set[str]]:
    """An uncompressed copy, and its parts. A zip file can lie about its sizes, so no parser sees it."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if len(parts) > MAX_PARTS:
            raise too_many(f"{MAX_PARTS} parts")
        if sum(part.file_size for part in parts.values()) > MAX_UNPACKED_BYTES:
            raise too_many(f"{MAX_UNPACKED_BYTES // 2**20} MB unpacked")
        elements = others = 0
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FormatError.at("", _DAMAGED)
            with source.open(part) as stream:
                content = stream.read(part.file_size)
            count = content.count(b"<") - content.count(b"</")
            elements += count
            others += 0 if _CELL_PARTS.fullmatch(name) else count
            if elements > MAX_ELEMENTS or others > MAX_OTHER_ELEMENTS:
                raise too_many(f"{MAX_ELEMENTS:,} XML elements, or {MAX_OTHER_ELEMENTS:,} outside its cells")
            target.writestr(name, content)
    return _Metered(copy.getvalue()), set(parts)
