"""Menus as a table with one row a leg. docs/operator.md describes the columns."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from auctions.formats.errors import FormatError, Problems, Warn, ignore, within
from auctions.formats.sheets.words import AIRCRAFT, Hours, Names
from auctions.formats.tables import Column, Row, read_table
from auctions.formats.tables.reader import row_place
from auctions.formats.tables.times import read_time
from auctions.formats.text import folded, listed
from auctions.planning.legs import TimedCrossing, TimedRoute
from auctions.planning.requested_legs import CrossingSketch, LegSketch

COLUMNS = (
    AIRCRAFT,
    Column("Route", "text", required=False),
    Column("From", "text", required=False, aliases=("Origin", "ADEP")),
    Column(
        "Departs",
        "time",
        required=False,
        aliases=("Departure", "Departure time", "Dep time", "Take-off", "ETD", "STD", "EOBT"),
    ),
    Column("To", "text", required=False, aliases=("Destination", "Dest", "ADES")),
    Column(
        "Arrives",
        "time",
        required=False,
        aliases=("Arrival", "Arrival time", "Arr time", "Landing", "ETA", "STA"),
    ),
    Column("Via", "text", required=False, aliases=("Sectors", "Sector")),
    Column("Bid", "money", required=False, aliases=("Bid amount", "Bid value")),
    Column("Stay value", "money", required=False, aliases=("Stay",)),
)
HEADER = [column.name for column in COLUMNS]

_DATE = Column(
    "Date", "date", required=False, aliases=("Flight date", "Departure date", "Date of flight", "DOF")
)
_FLIGHT_COLUMNS = ("Departs", "To", "Arrives", "Via", "Bid")
_TIMED_SECTOR = re.compile(r"(?P<name>.+)\((?P<enters>\d[^()]*) to (?P<leaves>\d[^()]*)\)")
_DASHED_TIMES = re.compile(r"(\((?:\d\d?:\d\d|\d{4}(?! ?- ?\d\d?-))[Zz]?) ?[-–] ?")

_Label = tuple[str, str, str]
"""What the legs of one route share: the sheet, the aircraft and the Route."""


@dataclass(slots=True)
class SheetRoute:
    bid: Decimal
    rows: list[int] = field(default_factory=list)
    legs: list[LegSketch] = field(default_factory=list)
    origins: dict[int, str | None] = field(default_factory=dict)
    """By row, where the sheet says that a leg starts."""
    sheet: str = ""

    def place(self, leg: int | None = None) -> str:
        """Of all its rows, or of one leg, counted from 1."""
        return row_place(self.rows if leg is None else self.rows[leg - 1 : leg], self.sheet)


@dataclass(slots=True)
class SheetMenu:
    row: int
    """The first that names the aircraft."""
    routes: list[SheetRoute] = field(default_factory=list)
    stay_value: Decimal | None = None
    sheet: str = ""
    stay_place: str = ""
    """The first row that gives the stay value."""

    @property
    def place(self) -> str:
        return row_place([self.row], self.sheet)


@dataclass(frozen=True)
class MenuSheet:
    """Reads and writes the menus of one fleet in one round."""

    hours: Hours
    fleet: Names
    vertiports: Names
    sectors: Names
    currency: str = "USD"

    def read(self, data: bytes, warn: Warn = ignore) -> dict[str, SheetMenu]:
        """By registration. A row that names an aircraft and asks for nothing is passed over."""
        menus: dict[str, SheetMenu] = {}
        named: dict[_Label, SheetRoute] = {}
        refused: set[_Label] = set()
        problems, remarks = Problems(), []
        for row in read_table(
            data, (*COLUMNS, _DATE), zone=self.hours.zone, currency=self.currency, warn=warn
        ):
            if all(row.values[name] is None for name in (*_FLIGHT_COLUMNS, "Stay value")):
                if row.values["Aircraft"] not in self.fleet:
                    remarks.append(row.place)
                continue
            try:
                resolved = self._resolved(row)
                # A further leg is not to blame for the refusal of the one before.
                if _label(row) not in refused:
                    self._add(resolved, menus, named)
            except FormatError as error:
                problems.add(error.within(row.place))
                if row.values["Route"]:
                    refused.add(_label(row))
        problems.refuse_if_any()
        if remarks:
            warn(f"Nothing was read from {listed(remarks)}: no aircraft of yours is named, and no route.")
        if not menus:
            raise FormatError.at("", "no row holds a route or a stay value; fill in Departs, To and Bid")
        return menus

    def _resolved(self, row: Row) -> Row:
        """The cells that are not empty, with codes for names and moments for clock times."""
        day: date | None = row.values["Date"]
        departs, arrives = row.values["Departs"], row.values["Arrives"]
        readers: dict[str, Callable[[Any], Any]] = {
            "Aircraft": self.fleet.code,
            "From": self.vertiports.place,
            "Departs": lambda cell: self.hours.moment(cell, day),
            "To": self.vertiports.place,
            # The date is that of the row's first time, since a flight may land after midnight.
            "Arrives": lambda cell: self.hours.moment(cell, day if departs is None else None),
            "Via": lambda text: tuple(self._crossing(part.strip()) for part in text.split(">")),
        }
        if departs is None and arrives is None:
            readers["Date"] = self.hours.check_day
        values, problems = {}, Problems()
        for name, cell in row.values.items():
            if cell is not None:
                with problems.at(f"column {name}"):
                    values[name] = readers[name](cell) if name in readers else cell
        problems.refuse_if_any()
        return replace(row, values=values)

    def _crossing(self, text: str) -> CrossingSketch:
        timed = _TIMED_SECTOR.fullmatch(_DASHED_TIMES.sub(r"\1 to ", text))
        if timed is None:
            return CrossingSketch(self.sectors.code(text))
        times = (read_time(timed[end], self.hours.zone, None) for end in ("enters", "leaves"))
        return CrossingSketch(self.sectors.code(timed["name"].strip()), *map(self.hours.moment, times))

    def _add(self, row: Row, menus: dict[str, SheetMenu], named: dict[_Label, SheetRoute]) -> None:
        cells = row.values
        menu = menus.setdefault(cells["Aircraft"], SheetMenu(row.number, sheet=row.sheet))
        with within("column Stay value"):
            menu.stay_value = _once(menu.stay_value, cells.get("Stay value"), "this aircraft")
        if "Stay value" in cells:
            menu.stay_place = menu.stay_place or row.place
        if not cells.keys() & _FLIGHT_COLUMNS:
            return
        if "To" not in cells:
            raise FormatError.at("column To", "is empty; name a vertiport, or write (outside)")
        if "Bid" in row.merged and "Route" not in cells:
            cause = (
                "is merged with the row above; give the legs of one route the same Route, or each its own Bid"
            )
            raise FormatError.at("column Bid", cause)
        route = named.get(_label(row))
        if route is None:
            if "Bid" not in cells:
                cause = "is empty; for a further leg, give the same Route as in the leg before"
                raise FormatError.at("column Bid", cause)
            route = SheetRoute(cells["Bid"], sheet=row.sheet)
            menu.routes.append(route)
            if "Route" in cells:
                named[_label(row)] = route
        with within("column Bid"):
            _once(route.bid, cells.get("Bid"), "this Route, whose legs share one bid")
        route.rows.append(row.number)
        route.legs.append(
            LegSketch(cells["To"], cells.get("Departs"), cells.get("Arrives"), cells.get("Via", ()))
        )
        if "From" in cells:
            route.origins[row.number] = cells["From"]

    def rows(
        self, aircraft: str, origin: str | None, routes: Sequence[TimedRoute], stay_value: Decimal
    ) -> Iterator[list[Any]]:
        """One aircraft's menu under HEADER, or a row to fill in if it has no route."""
        stay = stay_value or None
        if not routes:
            yield [aircraft, None, self.vertiports.name(origin), None, None, None, None, None, stay]
        for number, route in enumerate(routes, 1):
            start = origin
            for index, leg in enumerate(route.legs):
                yield [
                    aircraft,
                    number,
                    self.vertiports.name(start),
                    leg.departs_at and self.hours.cell(leg.departs_at),
                    self.vertiports.name(leg.destination),
                    self.hours.cell(leg.arrives_at),
                    self._via(leg.crossings),
                    None if index else route.bid,
                    stay,
                ]
                start, stay = leg.destination, None

    def _via(self, crossings: Iterable[TimedCrossing]) -> str | None:
        def text(moment: datetime) -> str:
            cell = self.hours.cell(moment)
            return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else f"{cell:%H:%M}"

        def name(code: str) -> str:
            return code if ">" in self.sectors.name(code) else self.sectors.name(code)

        parts = (f"{name(c.sector)} ({text(c.enters_at)} to {text(c.leaves_at)})" for c in crossings)
        return " > ".join(parts) or None


def _label(row: Row) -> _Label:
    return row.sheet, folded(row.values["Aircraft"]), folded(row.values.get("Route") or "")


def _once(earlier: Decimal | None, given: Decimal | None, owner: str) -> Decimal | None:
    """An amount may be repeated on later rows, but not changed."""
    if earlier is not None and given is not None and earlier != given:
        raise FormatError.at("", f"is {given}, but an earlier row gives {earlier} for {owner}")
    return given if earlier is None else earlier
