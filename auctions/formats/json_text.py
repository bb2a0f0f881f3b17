"""JSON with exact decimals, no repeated keys and bounded cost."""

import json
import re
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from json.encoder import encode_basestring_ascii as _quoted
from typing import Any

from auctions.formats.errors import FormatError
from auctions.formats.text import shown

MAX_DEPTH = 32
MAX_VALUES = 5_000_000

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")


def parse(text: str, max_values: int = MAX_VALUES) -> Any:
    """A number with a fraction becomes a Decimal. So does NaN, to be refused where its place is known."""
    if not text or text.isspace():
        raise FormatError.at("", "the file is empty")
    _check_shape(text, max_values)
    repeated: list[tuple[dict[str, Any], str]] = []

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            repeated.append((found, Counter(key for key, _ in pairs).most_common(1)[0][0]))
        return found

    try:
        document = json.loads(text, object_pairs_hook=as_object, parse_float=_decimal, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        raise FormatError.at(_position(text, error.pos), f"this is not valid JSON: {_cause(error)}") from None
    except (ValueError, InvalidOperation):
        absurd = re.search(r"(?<!\d)\d{300}|[eE][+-]?\d{18}", text)
        place = _position(text, absurd.start()) if absurd else ""
        raise FormatError.at(place, "a number has too many digits") from None
    if repeated:
        # The last to be closed is the outermost, so no other repeat has pushed it out of the document.
        holder, key = repeated[-1]
        raise FormatError.at(", ".join(next(_paths(document, holder))), f"{shown(key)} is given twice")
    return document


def _decimal(text: str) -> Decimal:
    if len(text) > 1000:
        raise ValueError
    return Decimal(text)


def _check_shape(text: str, max_values: int) -> None:
    """Refuse what would exhaust the stack or the memory, before any of it is built."""
    marks = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = marks.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    if len(marks) - marks.count(b"]") - marks.count(b"}") > max_values:
        raise FormatError.at("", f"the file holds more than the limit of {max_values:,} values")
    brackets = b"".join(marks.split(b'"')[::2]).translate(_DEPTH_STEPS, b",")
    if max(accumulate(array("b", brackets)), default=0) > MAX_DEPTH:
        raise FormatError.at("", f"the file is nested deeper than the limit of {MAX_DEPTH} levels")


def _position(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "the file ends too soon"
    if before.endswith(",") and after[0] in "]}":
        return f"a comma comes before {after[0]}"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    return error.msg[0].lower() + re.sub("( starting)? at$", "", error.msg[1:])


def _paths(value: Any, wanted: object) -> Iterator[tuple[str, ...]]:
    if value is wanted:
        yield ()
    elif isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value, 1):
            for path in _paths(child, wanted):
                yield (shown(key) if isinstance(key, str) else f"entry {key}", *path)


def dumps(value: Any, levels: int = 2, indent: str = "") -> str:
    """Write decimals as exact numbers, which the standard encoder cannot.

    Objects of the outer `levels` get a line for each key, so that a large file can be read and compared.
    """
    if not (levels and value and isinstance(value, Mapping)):
        return _line(value)
    inner = indent + "  "
    lines = (f"{inner}{_quoted(key)}: {dumps(child, levels - 1, inner)}" for key, child in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _line(value: Any) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, dict | Mapping):
        return "{" + ", ".join([f"{_quoted(key)}: {_line(child)}" for key, child in value.items()]) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_line, value)) + "]"
    return json.dumps(value, allow_nan=False)
