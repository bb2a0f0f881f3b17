"""An operator's reports from a spreadsheet."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction

from auctions.formats.errors import FormatError, Problem, Problems, within
from auctions.formats.sheets.reports import COLUMNS, HEADER, ReportRow, moment_near, read_reports
from auctions.formats.sheets.words import Names
from auctions.formats.tables import Sheet
from auctions.formats.text import folded, shown
from auctions.models import Flight, Market, User, Vertiport
from auctions.models.flight_states import FLYING_ORDER
from auctions.selectors.bidding.desk import own_flights
from auctions.selectors.market.terms import get_market
from auctions.services.errors import RefusedError
from auctions.services.lock import market_lock
from auctions.services.reports.facts import MINUTE, named
from auctions.services.reports.no_shows import report_no_show
from auctions.services.reports.reporting import report_delay, report_flight

__all__ = ["Filed", "file_report_sheet", "report_template"]

MOST_REPORTS = 500
"""New ones in a file. They are stored as one, and every other change to the market waits for that."""
LOOK_BACK, LOOK_AHEAD = timedelta(hours=21), timedelta(hours=3)
"""The day that the template covers, and that a time with no date is in."""


@dataclass(frozen=True, slots=True)
class Filed:
    flights: list[Flight] = field(default_factory=list)
    """Those with something new, as that leaves them."""
    cancelled: list[str] = field(default_factory=list)
    """The operator's flights that this cancels, each with the reason."""
    warnings: list[str] = field(default_factory=list)

    @property
    def reported(self) -> list[int]:
        return [flight.pk for flight in self.flights]


@dataclass(frozen=True, slots=True)
class _Said:
    place: str
    flight: Flight
    times: dict[str, datetime]
    delay: int | None
    no_show: bool


def report_template(actor: User, now: datetime) -> dict[str, Sheet]:
    """The day's flights whose landing is not reported, to fill in."""
    zone, places = get_market().zone, _vertiports()
    day = own_flights(actor).standing().during(now - LOOK_BACK, now + LOOK_AHEAD).filter(landed_at=None)
    rows = [
        [
            *(flight.pk, flight.aircraft.registration, flight.reference),
            *(places.name(place.code if place else None) for place in (flight.origin, flight.destination)),
            flight.granted_begins_at.astimezone(zone),
            flight.departed_at and flight.departed_at.astimezone(zone).replace(microsecond=0),
            *(None, None, None),
        ]
        for flight in day.order_by(*FLYING_ORDER)
    ]
    return {"Reports": (HEADER, rows)}


def file_report_sheet(actor: User, data: bytes, *, now: datetime, preview: bool = False) -> Filed:
    """Store all of its reports or none. What is known already is passed over, so a log may be sent again."""
    if actor.operator is None:
        raise PermissionDenied("Only an operator reports its flights.")
    filed = Filed()
    try:
        news = _news(actor, get_market(), data, now, filed.warnings)
    except FormatError as error:
        raise RefusedError(error.problems) from None
    with market_lock() as market:
        lost = own_flights(actor).filter(cancelled_at__gte=now)
        before, problems = list(lost.values_list("pk", flat=True)), []
        for said in news:
            try:
                _file(actor, said, now)
            except RefusedError as error:
                problems += [Problem(_column(said.place, one.place), one.cause) for one in error.problems]
        if problems:
            raise RefusedError(problems)
        reported = own_flights(actor).filter(pk__in=[said.flight.pk for said in news])
        filed.flights.extend(reported.order_by(*FLYING_ORDER))
        filed.cancelled.extend(
            f"T{named(market, flight)[1:]}. {flight.cancel_reason}" for flight in lost.exclude(pk__in=before)
        )
        transaction.set_rollback(preview)
    return filed


def _file(actor: User, said: _Said, now: datetime) -> None:
    if said.times:
        report_flight(actor, said.flight.pk, **said.times, now=now)
    if said.no_show and not Flight.objects.cancelled().filter(pk=said.flight.pk).exists():
        report_no_show(actor, said.flight.pk, now=now)  # unless an earlier row has cancelled it
    elif said.delay is not None and not said.no_show:
        report_delay(actor, said.flight.pk, said.delay, now=now)


def _news(actor: User, market: Market, data: bytes, now: datetime, warnings: list[str]) -> list[_Said]:
    """In flying order, since each report builds on those before it."""
    news, seen, problems, places = [], dict[int, str](), Problems(), _vertiports()
    for row in read_reports(data, market.zone, warnings.append):
        with problems.at(row.place):
            flight = _find(actor, market, row, now)
            _check_same(market, places, row, flight)
            if seen.setdefault(flight.pk, row.place) != row.place:
                raise FormatError.at("", f"{seen[flight.pk]} is of this flight too")
            said = _said(market, row, flight)
            if said.times or said.delay is not None or said.no_show:
                news.append(said)
    problems.refuse_if_any()
    if len(news) > MOST_REPORTS:
        raise FormatError.at("", f"a file takes at most {MOST_REPORTS} new reports; send it in parts")
    return sorted(news, key=lambda said: (said.flight.begins_at, said.flight.pk))


def _said(market: Market, row: ReportRow, flight: Flight) -> _Said:
    times = {}
    for name, near in (("departed_at", flight.begins_at), ("landed_at", flight.arrives_at)):
        if (cell := getattr(row, name)) is not None:
            with within(f"column {COLUMNS[name].name}"):
                moment, known = moment_near(cell, near, market.zone), getattr(flight, name)
            if not known or abs(known - moment) >= MINUTE:  # a spreadsheet may have dropped the seconds
                times[name] = moment
    # Beside a landing, a delay is a log's own arithmetic and no longer a forecast.
    over = row.landed_at is not None or flight.landed_at or (flight.cancelled_at and not times)
    delay = None if over or row.delay == flight.delay_minutes else row.delay
    return _Said(row.place, flight, times, delay, row.no_show and not flight.cancelled_at)


def _find(actor: User, market: Market, row: ReportRow, now: datetime) -> Flight:
    own = own_flights(actor)
    if row.id is not None:
        if flight := own.filter(pk=row.id).first():
            return flight
        raise FormatError.at("column Flight ID", f"you have no flight {row.id}")
    assert row.granted is not None
    noon = datetime.combine(row.day, time(12), market.zone).astimezone(UTC) if row.day else None
    with within("column Granted take-off"):
        granted = moment_near(row.granted, noon or now + (LOOK_AHEAD - LOOK_BACK) / 2, market.zone)
    found = [
        flight
        for flight in own.filter(granted_begins_at=granted)
        if _is(row.aircraft, flight.aircraft.registration)
        and _is(row.reference, flight.reference or row.reference)
        if row.aircraft or flight.reference
    ]
    found = [flight for flight in found if not flight.cancelled_at] or found
    if len(found) != 1:
        name, when = (
            shown(row.aircraft or row.reference or ""),
            f"{granted.astimezone(market.zone):%Y-%m-%d %H:%M}",
        )
        cause = f"{name} has {len(found) or 'no'} flight{'s' if found else ''} granted for {when}"
        raise FormatError.at("", f"{cause}; give its Flight ID")
    return found[0]


def _check_same(market: Market, places: Names, row: ReportRow, flight: Flight) -> None:
    """A mistyped ID must not report another flight, nor a landing elsewhere pass for the granted one."""
    if not _is(row.aircraft, flight.aircraft.registration):
        raise FormatError.at("column Aircraft", f"flight {flight.pk} is flown by {flight.aircraft}")
    if not _is(row.reference, flight.reference or row.reference):
        raise FormatError.at("column Flight number", f"flight {flight.pk} is {flight.reference}")
    for name in ("origin", "destination"):
        text, place = getattr(row, name), getattr(flight, name)
        with within(f"column {COLUMNS[name].name}"):
            if text and places.place(text) != (place and place.code):
                hint = "; if it landed elsewhere, divert it first" if name == "destination" else ""
                raise FormatError.at("", f"this is {named(market, flight)}{hint}")


def _is(typed: str | None, stored: str | None) -> bool:
    return not typed or folded(typed) == folded(stored or "")


def _column(row: str, field: str) -> str:
    column = COLUMNS.get(field.removesuffix("_minutes"))
    return f"{row}, column {column.name}" if column else row


def _vertiports() -> Names:
    return Names("vertiport", dict(Vertiport.objects.values_list("code", "name")))
