"""The live map's data. It holds no money, so it is made once for all who watch, and without the lock."""

import gzip
import json
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from hashlib import sha256
from threading import Lock
from typing import NamedTuple

from django.db.models import Max, Min, Q

from auctions.formats.maps import Land, land_around
from auctions.formats.replay import Json
from auctions.models import Alarm, Change, Event, Flight, Market, Sector, User, Vertiport
from auctions.models.events import OVERSEERS
from auctions.planning.grid import EPOCH, Grid
from auctions.selectors.flights.alarms import open_alarms
from auctions.selectors.replay.traffic import traffic_data

RECENT = timedelta(minutes=30)
FURTHEST = timedelta(days=1)
GLANCE = timedelta(seconds=1)
"""How often a process asks the database whether anything has changed."""
REST, URGENT_REST = 14, 2
"""A picture is kept for this many times as long as it took to make, which bounds its share of a core."""
URGENT = (
    Event.Type.ALARM_RAISED,
    Event.Type.ALARM_RESOLVED,
    Event.Type.CAPACITY_CHANGED,
    Event.Type.FLIGHT_DIVERTED,
)


def live_data(market: Market, now: datetime, *, whole_day: bool = False) -> Json:
    """From half an hour ago, or from the hour of today's first flight, to the last granted landing.

    `earlier` counts the slots of the day that are left out. The land is sent apart, and only once.
    """
    recent = Grid(market.grid_after(now - RECENT).time(-1), market.slot_minutes)
    hours = Grid(datetime.combine(now.astimezone(market.zone), datetime.min.time(), market.zone), 60)
    first = Flight.objects.filter(begins_at__gte=hours.starts_at).aggregate(first=Min("begins_at"))["first"]
    earlier = max(0, -recent.slot(hours.time(hours.slot(first)))) if first and first < now - RECENT else 0
    grid = Grid(recent.time(-earlier), market.slot_minutes) if whole_day else recent
    last = Flight.objects.landing_from(now).aggregate(last=Max("arrives_at"))["last"] or now
    slots = max(grid.slot(now) + market.horizon_slots, grid.slot(min(last, now + FURTHEST))) + 2
    schedule = Flight.objects.during(grid.starts_at, grid.time(slots))
    overdue = Alarm.objects.unaccounted().filter(flight__arrives_at__lt=grid.starts_at)
    if lost := list(overdue.values_list("flight", flat=True)):
        schedule = Flight.objects.filter(Q(pk__in=schedule) | Q(pk__in=lost))
    data = traffic_data(market, grid, slots, schedule, now)
    del data["land"]
    return data | {"live": True, "earlier": 0 if whole_day else earlier}


def live_land() -> Land:
    places = (kind.objects.values_list("latitude", "longitude") for kind in (Vertiport, Sector))
    return land_around(point for points in places for point in points)


@dataclass(slots=True)
class Picture:
    """`live_data`, ready to send."""

    tag: str
    """Of the content alone. The marks of change count things that an operator may not know of."""
    json: bytes
    gzipped: bytes
    _alarms: dict[int | None, list[Json]] = field(default_factory=dict)

    def alarms(self, viewer: User, now: datetime) -> list[Json]:
        """The part that differs by viewer. It is read once for each operator, and once for the overseers."""
        if viewer.operator_id not in self._alarms:
            self._alarms[viewer.operator_id] = [
                {
                    "id": alarm.pk,
                    "kind": alarm.get_kind_display(),
                    "flight": alarm.flight_id,
                    "aircraft": alarm.flight.aircraft.registration,
                    "reason": alarm.reason,
                }
                for alarm in open_alarms(viewer, now)
            ]
        return self._alarms[viewer.operator_id]


class _Marks(NamedTuple):
    """Whatever changes the map raises the revision, or writes an event or an entry in the log."""

    revision: int
    event: int
    change: int
    slot: Grid

    @classmethod
    def read(cls, market: Market, now: datetime) -> "_Marks":
        event = Event.objects.filter(feed=OVERSEERS).values_list("number", flat=True).last()
        change = Change.objects.values_list("pk", flat=True).first()
        return cls(market.revision, event or 0, change or 0, market.grid_after(now))


@dataclass(frozen=True, slots=True)
class _Kept:
    picture: Picture
    marks: _Marks
    made_at: datetime
    cost: timedelta

    def serves(self, marks: _Marks, now: datetime) -> bool:
        if marks == self.marks:
            return True
        urgent = Event.objects.filter(feed=OVERSEERS, number__gt=self.marks.event, type__in=URGENT).exists()
        return self.made_at < now < self.made_at + self.cost * (URGENT_REST if urgent else REST)


class Pictures:
    """Keeps one process's latest picture, and makes another when the market or the slot has changed."""

    def __init__(self, *, whole_day: bool) -> None:
        self.whole_day = whole_day
        self.kept: _Kept | None = None
        self._glanced_at = EPOCH
        self._busy = Lock()

    def latest(self, market: Market, now: datetime) -> Picture:
        # While one thread makes a picture, the others send the last, so that no thread is kept from a bid.
        if (kept := self.kept) and (
            self._glanced_at < now < self._glanced_at + GLANCE or self._busy.locked()
        ):
            return kept.picture
        with self._busy:
            marks = _Marks.read(market, now)  # first, so that what changes while it is made is not missed
            if not (self.kept and self.kept.serves(marks, now)):
                began = time.thread_time()
                picture = _picture(live_data(market, now, whole_day=self.whole_day))
                self.kept = _Kept(picture, marks, now, timedelta(seconds=time.thread_time() - began))
            self._glanced_at = now
            return self.kept.picture


PICTURES = {whole_day: Pictures(whole_day=whole_day) for whole_day in (False, True)}


def live_picture(market: Market, now: datetime, *, whole_day: bool = False) -> Picture:
    return PICTURES[whole_day].latest(market, now)


def _picture(data: Json) -> Picture:
    members = json.dumps(data, separators=(",", ":")).encode()[1:]
    tag = sha256(members).hexdigest()[:32]
    text = b'{"tag":"%b",%b' % (tag.encode(), members)
    return Picture(tag, text, gzip.compress(text, 4))
