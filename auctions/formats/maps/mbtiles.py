"""Street tiles in an MBTiles file, which is an SQLite database of pictures."""

import html
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from auctions.formats.errors import FormatError

MAX_ZOOM = 22
_PICTURES = {
    rb"\x89PNG": "image/png",
    rb"\xff\xd8\xff": "image/jpeg",
    rb"RIFF....WEBP": "image/webp",
}


@dataclass(frozen=True)
class TileFile:
    path: Path
    min_zoom: int
    max_zoom: int
    credit: str
    """The file's own attribution, as plain text."""

    def tile(self, zoom: int, column: int, row: int) -> tuple[bytes, str] | None:
        """A picture and its media type. Rows count from the north, where the file's count from the south."""
        if zoom > MAX_ZOOM or max(column, row) >= 2**zoom:
            return None
        with _reading(self.path) as database:
            found = database.execute(
                "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?",
                (zoom, column, 2**zoom - 1 - row),
            ).fetchone()
        return (found[0], media) if found and (media := _media_type(found[0])) else None


def open_tiles(path: Path) -> TileFile:
    try:
        status = path.stat()
    except OSError as error:
        raise FormatError.at(str(path), f"it cannot be opened: {error.strerror}") from None
    return _open(path, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=2)
def _open(path: Path, version: tuple[int, int]) -> TileFile:
    with _reading(path) as database:
        sample = database.execute("SELECT tile_data FROM tiles LIMIT 1").fetchone()
        # Apart, each is one look into the index. Together they would read all of it.
        zooms = [
            database.execute(f"SELECT {end}(zoom_level) FROM tiles").fetchone()[0] for end in ("min", "max")
        ]
        credit = database.execute("SELECT value FROM metadata WHERE name = 'attribution'").fetchone()
    if sample is None or not all(isinstance(zoom, int) for zoom in zooms):
        raise FormatError.at(str(path), "it holds no tiles")
    if not _media_type(sample[0]):
        raise FormatError.at(
            str(path), "its tiles are not PNG, JPEG or WebP pictures; render vector tiles into pictures first"
        )
    words = html.unescape(re.sub(r"<[^<>]*>", "", str(credit[0] or "")[:2000])) if credit else ""
    return TileFile(path, zooms[0], min(zooms[1], MAX_ZOOM), " ".join(words.split())[:200])


@contextmanager
def _reading(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            yield database
    except sqlite3.Error as error:
        raise FormatError.at(str(path), f"it cannot be read as MBTiles: {error}") from None


def _media_type(data: object) -> str | None:
    """By the content, so that nothing but a picture is ever served."""
    start = data[:12] if isinstance(data, bytes) else b""
    return next((media for mark, media in _PICTURES.items() if re.match(mark, start, re.DOTALL)), None)
