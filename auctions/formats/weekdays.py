"""Days of the week as people write them. The market holds them as digits, from 1 for Monday."""

import re
from itertools import groupby

from auctions.formats.errors import FormatError
from auctions.formats.text import shown

NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_GROUPS = {"daily": "1234567", "all": "1234567", "weekday": "12345", "weekend": "67"}
_NUMBERS = {name[:end].lower(): n for n, name in enumerate(NAMES, 1) for end in range(2, 10)}


def read_weekdays(text: str) -> str:
    """From such as "Mon-Fri", "Sat, Sun", "weekdays", "daily", or an airline's "1.3.5..".

    A range may run over the weekend, as "Fri-Mon" does.
    """
    tidy = re.sub(r"\s*(?:-|–|\bto\b)\s*", "-", text.lower().replace("every day", "daily"))
    if re.fullmatch(r"[1-7.\-_]{7}", tidy) and all(c in f"{n}.-_" for n, c in enumerate(tidy, 1)):
        tidy = re.sub(r"\D", "", tidy)
    days: set[int] = set()
    for part in filter(None, re.split(r"[\s,;/.&+]+|\band\b", tidy)):
        ends = [int(end) if re.fullmatch("[1-7]", end) else _day(end) for end in part.split("-")]
        if digits := _GROUPS.get(part.removesuffix("s")) or (re.fullmatch("[1-7]+", part) and part):
            days.update(map(int, digits))
        elif all(ends) and len(ends) <= 2:
            days.update((ends[0] + step - 1) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1))
        else:
            days.clear()
            break
    if not days:
        raise FormatError.at("", f'"{shown(text)}" is not days such as Mon-Fri, "Sat, Sun", daily or 135')
    return "".join(map(str, sorted(days)))


def _day(word: str) -> int:
    return _NUMBERS.get(word) or _NUMBERS.get(word.removesuffix("s"), 0)


def write_weekdays(digits: str) -> str:
    """Such as "Daily" or "Mon-Wed, Sat"."""
    if len(digits) == len(NAMES):
        return "Daily"
    parts = []
    for _, run in groupby(enumerate(map(int, digits)), key=lambda pair: pair[1] - pair[0]):
        names = [NAMES[day - 1][:3] for _, day in run]
        parts += [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names
    return ", ".join(parts)
