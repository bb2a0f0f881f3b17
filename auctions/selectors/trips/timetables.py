"""An operator's timetables, and their next departures."""

from datetime import datetime
from itertools import islice

from django.db.models import QuerySet

from auctions.models import Market, Timetable, User


def timetables(viewer: User) -> QuerySet[Timetable]:
    """Those that have not been ended. Empty for an administrator or a regulator."""
    own = Timetable.objects.filter(operator=viewer.operator_id, ended_at=None)
    return own.select_related("origin", "destination", "aircraft", "aircraft_type")


def next_departures(timetable: Timetable, market: Market, now: datetime, count: int = 10) -> list[datetime]:
    """The timetable need not be saved."""
    return list(islice(timetable.pattern.departures(market.zone, now), count))
