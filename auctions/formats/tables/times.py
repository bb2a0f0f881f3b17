"""Dates and times as people and spreadsheets write them, in forms too. What is unclear is refused."""

import re
import unicodedata
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Any, Literal

from auctions.formats.errors import FormatError
from auctions.formats.text import shown

DateOrder = Literal["day first", "month first"]

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:end]: n for n, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}

_YEAR = r"(?P<year>\d{4}|\d\d)"
_EITHER_ORDER = re.compile(rf"(?P<first>\d\d?)[/-](?P<second>\d\d?)[/-]{_YEAR}(?![\d:])")
_ONE_ORDER = (
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?![\d:])"),
    re.compile(rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}(?![\d:])"),
    re.compile(rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[ -](?P<month>[a-z]{{3,}})\.?,?[ -]{_YEAR}(?![\d:])"),
    re.compile(rf"(?P<day>\d\d?)(?P<month>[a-z]{{3}}){_YEAR}(?![\d:])"),
    re.compile(r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})(?![\d:])"),
)
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:(?P<mark>[:.]| ?h ?|)(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:\.\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|(?P<hours_word>h|hrs|uhr))?"
    r" ?(?:(?P<local>l|lt|local)|"
    r"(?P<offset>z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?))?"
)
_DAY = timedelta(days=1)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("−", "-").split())


def date_order(text: str) -> DateOrder | None:
    """The order that this cell proves, as 25/03/2027 does."""
    if match := _EITHER_ORDER.match(text):
        first, second = int(match["first"]), int(match["second"])
        if first > 12 >= second:
            return "day first"
        if second > 12 >= first:
            return "month first"
    return None


def read_time(
    cell: Any, zone: tzinfo, order: DateOrder | None, assumed: tzinfo | None = None
) -> time | datetime:
    """A moment in UTC if the cell has a date. Otherwise a time of day, which keeps any offset that it has.

    `assumed` is the offset of a cell that gives none.
    """
    found = _wall_time(cell, order, assumed)
    if isinstance(found, time):
        return found
    moments = _moments(found, zone)
    if not moments:
        raise FormatError.at("", f"{found:%Y-%m-%d %H:%M} does not exist in {zone}: the clocks skip it")
    if len(moments) > 1:
        choices = " or ".join(moment.astimezone(zone).isoformat(" ", "minutes") for moment in moments)
        raise FormatError.at(
            "", f"{found:%Y-%m-%d %H:%M} comes twice in {zone} as the clocks go back; write {choices}"
        )
    return moments[0]


def read_moments(text: str, zone: tzinfo) -> list[datetime]:
    """What a date and time can mean, in UTC: nothing if the clocks skip it, and two if they repeat it."""
    found = _wall_time(text, None, None)
    if isinstance(found, time):
        raise FormatError.at("", f'"{shown(text)}" has no date; write it as 2027-03-04 08:30')
    return _moments(found, zone)


def read_date(cell: Any, order: DateOrder | None = None) -> date:
    found = None
    if isinstance(cell, date) or (isinstance(cell, str) and _split_date(cell, order)[0]):
        found = _wall_time(cell, order, None)
    if not isinstance(found, datetime) or found.timetz() != time():
        raise FormatError.at("", f'"{shown(str(cell))}" is not a date alone, such as 2027-03-04')
    return found.date()


def _wall_time(cell: Any, order: DateOrder | None, offset: tzinfo | None) -> time | datetime:
    match cell:
        case str():
            day, since_midnight, offset = _parse(cell, order, offset)
        case datetime():
            day, since_midnight = cell.date(), _since_midnight(cell.time())
        case date():
            day, since_midnight = cell, timedelta()
        case time():
            day, since_midnight = None, _since_midnight(cell)
        case timedelta() if timedelta() <= cell <= _DAY:
            day, since_midnight = None, cell
        case _:
            raise _unreadable(str(cell))
    # Excel keeps a time as a fraction of a day, so 08:30 can come back as 08:29:59.999.
    since_midnight = timedelta(seconds=round(since_midnight.total_seconds()))
    if day is None:
        return (datetime.combine(date.min, time(), offset) + since_midnight).timetz()
    if not 1970 <= day.year <= 2999:
        raise FormatError.at("", f"the year {day.year} is outside 1970 to 2999")
    return datetime.combine(day, time(), offset) + since_midnight


def _since_midnight(clock: time) -> timedelta:
    return timedelta(
        hours=clock.hour, minutes=clock.minute, seconds=clock.second, microseconds=clock.microsecond
    )


def _unreadable(text: str) -> FormatError:
    if re.fullmatch(r"0[.,]\d{3,}|\d{5}([.,]\d+)?", text):
        # Workbooks count days from either 1900 or 1904, so the number alone is no date.
        return FormatError.at(
            "", f'"{shown(text)}" is a bare count of days; format the cell as a date or a time'
        )
    return FormatError.at("", f'"{shown(text)}" is not a time such as 08:30, 0830 or 2027-03-04 08:30')


def _moments(local: datetime, zone: tzinfo) -> list[datetime]:
    first, second = (local.replace(tzinfo=local.tzinfo or zone, fold=f).astimezone(UTC) for f in (0, 1))
    return [] if first > second else sorted({first, second})


def _parse(
    cell: str, order: DateOrder | None, offset: tzinfo | None
) -> tuple[date | None, timedelta, tzinfo | None]:
    day, rest = _split_date(cell, order)
    if day and not rest:
        return day, timedelta(), offset
    clock = _CLOCK.fullmatch(rest)
    if not clock or (clock["second"] and not clock["mark"]):
        raise _unreadable(cell)
    # Alone, 8 or 8.30 could as well be a count of hours or a fraction of a day.
    said = clock["half"] or clock["hours_word"]
    if not said and (not clock["minute"] or (clock["mark"] == "." and not day)):
        raise _unreadable(cell)
    # 0805-0810 is more likely a span than an offset.
    if clock["sign"] and not day and rest[clock.start("offset")] in "+-":
        raise FormatError.at("", f'"{shown(cell)}" has an offset but no date; add the date')
    hour, minute, second = int(clock["hour"]), int(clock["minute"] or 0), float(clock["second"] or 0)
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0) or (clock["half"] and hour > 12):
        raise _unreadable(cell)
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    ahead = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    if clock["offset"] or clock["local"]:
        offset = None if clock["local"] else timezone(-ahead if clock["sign"] == "-" else ahead)
    return day, timedelta(hours=hour, minutes=minute, seconds=second), offset


def _split_date(cell: str, order: DateOrder | None) -> tuple[date | None, str]:
    try:
        return _date_and_rest(_tidy(cell), order)
    except (KeyError, ValueError):
        raise FormatError.at("", f'"{shown(cell)}" is not a date of the calendar') from None


def _date_and_rest(text: str, order: DateOrder | None) -> tuple[date | None, str]:
    if match := _EITHER_ORDER.match(text):
        day, month = int(match["first"]), int(match["second"])
        order = date_order(text) or order
        if order is None and day != month and 1 <= min(day, month) <= max(day, month) <= 12:
            one, other = date(_year(match), month, day), date(_year(match), day, month)
            cause = (
                f'"{match[0]}" is ambiguous: the day or the month could come first. Write {one} or {other}'
            )
            raise FormatError.at("", cause)
        if order == "month first":
            day, month = month, day
    elif match := next(filter(None, (pattern.match(text) for pattern in _ONE_ORDER)), None):
        day = int(match["day"])
        month = int(match["month"]) if match["month"].isdigit() else _MONTH_NUMBERS[match["month"]]
    else:
        return None, text
    return date(_year(match), month, day), re.sub("^(t|,? )", "", text[match.end() :])


def _year(match: re.Match[str]) -> int:
    return int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)
