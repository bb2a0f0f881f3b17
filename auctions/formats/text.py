"""Bytes to text, and users' text to something that is safe in a message."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import islice

from auctions.formats.errors import FormatError

LEGACY_ENCODING = "Windows-1252"

UNSTORABLE = re.compile("[\0\ud800-\udfff]")
"""What PostgreSQL refuses in text: NUL, and half of a surrogate pair."""

# An accent or a dash as UTF-8 spells it, or a word with no ASCII letter, as in Cyrillic or Chinese.
# Windows-1252 would read either without complaint, and garble it.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80|[^\x00-\x7f\x85\x96\x97\xa0]{4}")

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)


def check_size(data: bytes, most: int) -> None:
    if len(data) > most:
        raise FormatError.at("", f"the file is larger than the limit of {most // 2**20} MB")


def decode(data: bytes) -> tuple[str, str]:
    """The text of a file, and the encoding that it was read in."""
    encoding = _marked_encoding(data)
    if encoding is None:
        try:
            return data.decode(), "UTF-8"
        except UnicodeDecodeError:
            encoding = "UTF-8" if _NOT_WESTERN.search(data) else LEGACY_ENCODING
    try:
        return data.decode(encoding).lstrip("\ufeff"), encoding
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FormatError.at(f"line {line}", f"this is not {encoding} text; save the file as UTF-8") from None


def encoding_warnings(encoding: str) -> list[str]:
    """What to tell the user of a file that `decode` has read in this encoding."""
    guessed = encoding == LEGACY_ENCODING
    return [f"The file is not UTF-8, so its names were read as {encoding}."] if guessed else []


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:64:2], data[1:64:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "UTF-16LE"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "UTF-16BE"
    return None


@lru_cache(maxsize=8192)
def folded(name: str) -> str:
    """The same for names that differ only by letter case, spacing, Unicode form or invisible characters."""
    visible = "".join(c for c in name if unicodedata.category(c) != "Cf")
    return "".join(unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", visible).casefold()).split())


def printable(text: str) -> str:
    """The text on one line, with control characters spelt out so that no terminal obeys them."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shown(text: str) -> str:
    """A name or a value as a message gives it."""
    return printable(text if len(text) <= 80 else text[:79] + "…")


def listed(names: Collection[str], most: int = 50) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(shown, islice(names, most))) + rest


def closest(word: str, choices: Iterable[str], cutoff: float = 0.65) -> str | None:
    """The choice that the word is most likely a misspelling of."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word[:80].casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None
