"""What the banner on every page says."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from auctions.models import Alarm, Closure, Heartbeat, User
from auctions.selectors.flights.alarms import open_alarms
from auctions.selectors.flights.cancellations import lost_flights
from auctions.selectors.health import Outage, outages
from auctions.selectors.network.closures import current_closures

LISTED = 2
"""Of alarms, and of closures. The rest are counted."""
NOTICE = timedelta(hours=2)
"""How long before it begins a closure is shown."""


@dataclass(frozen=True, slots=True)
class Banner:
    outages: list[Outage]
    alarms: list[Alarm]
    closures: list[Closure]
    more_alarms: int
    more_closures: int
    cancelled: int


def banner_for(user: User, now: datetime) -> Banner:
    """A process that has never run is a matter of setting up, so only the overview tells of it."""
    stopped = [
        outage
        for outage in outages(now)
        if outage.since and (user.is_administrator or outage.process != Heartbeat.BACKGROUND)
    ]
    # Every open page polls this. To build the wide query costs more than to run it, and is seldom needed.
    alarms = list(open_alarms(user, now)) if Alarm.objects.filter(resolved_at=None).exists() else []
    closures, cancelled = [], 0
    if user.is_operator:
        closures = list(current_closures(now).filter(starts_at__lt=now + NOTICE))
        cancelled = lost_flights(user, now).filter(begins_at__gt=now, own_doing=False).count()
    return Banner(
        stopped, alarms[:LISTED], closures[:LISTED], len(alarms[LISTED:]), len(closures[LISTED:]), cancelled
    )
