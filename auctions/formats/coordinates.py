"""Latitudes and longitudes as people write them. Every form and sheet reads them here."""

import re
from decimal import Decimal
from typing import Literal

from auctions.formats.errors import FormatError
from auctions.formats.numerals import readings
from auctions.formats.text import shown

Axis = Literal["latitude", "longitude"]

_AXES = {
    "latitude": (90, "NS", "37.7955, N37.7955 or 37°47'44\"N"),
    "longitude": (180, "EW", "-122.3937, W122.3937 or 122°23'37\"W"),
}
_MARKS = str.maketrans("º˚′’‘´″”“−", "°°''''\"\"\"-")  # noqa: RUF001
_LAST = r"(\d\d?(?:[.,]\d+)?)"
_IN_PARTS = re.compile(rf"(\d{{1,3}})(?: ?° ?|[ :-])(?:(\d\d?)(?: ?' ?|[ :-]){_LAST} ?\"?|{_LAST} ?'?)")


def read_degrees(text: str, axis: Axis) -> float:
    """Decimal degrees, or degrees with minutes and seconds. Either has a sign or a hemisphere."""
    most, sides, examples = _AXES[axis]
    tidy = " ".join(text.translate(_MARKS).replace("''", '"').upper().split())
    match = re.fullmatch(rf"([{sides}+-]?) ?([\d.,].*?) ?([{sides}]?)", tidy)
    if match and not (match[1] and match[3]):
        side = match[1] or match[3]
        sizes = _sizes(match[2], len(str(most)) if side.isalpha() else None)
        if len(sizes := {size for size in sizes if size <= most}) == 1:
            return float(-sizes.pop() if side in ("-", sides[1]) else sizes.pop())
    cause = f'"{shown(text)}" is not a {axis} from -{most} to {most}, such as {examples}'
    if axis == "latitude" and any(90 < abs(size) <= 180 for size in readings(tidy).values()):
        cause += "; the latitude and longitude may be swapped"
    raise FormatError.at("", cause)


def _sizes(text: str, width: int | None) -> set[Decimal]:
    """Each angle that the text could mean. Charts write 374744N, with `width` digits of degrees."""
    match = _IN_PARTS.fullmatch(text)
    if width and not match:
        match = re.fullmatch(rf"(\d{{{width}}})(?:(\d\d)(\d\d(?:[.,]\d+)?)|(\d\d(?:[.,]\d+)?))", text)
    if not match:
        return set(readings(text.rstrip("° ")).values())
    degrees, minutes, seconds = (
        Decimal(part.replace(",", ".")) for part in (match[1], match[2] or match[4], match[3] or "0")
    )
    return {round(degrees + minutes / 60 + seconds / 3600, 7)} if max(minutes, seconds) < 60 else set()
