from datetime import timedelta

import pytest

from auctions.models import Flight
from auctions.services.market.configuration import update_market
from auctions.services.reports import no_shows, reporting
from auctions.services.rounds import lifecycle
from tests import audit


class Day:
    """The world at noon, with times as minutes past 12:00. Slot 0 of its round is minute 15."""

    def __init__(self, world):
        self.world, self.noon = world, world.now

    def __getattr__(self, name):
        return getattr(self.world, name)

    def time(self, minute):
        return None if minute is None else self.noon + timedelta(minutes=minute)

    def until(self, minute):
        self.world.at = self.time(minute)

    def terms(self, **settings):
        lifecycle.cancel_round(None, self.round.pk, now=self.now)
        update_market(None, settings, now=self.now)
        self.open()

    def flight(self, aircraft, number=0):
        return Flight.objects.filter(aircraft__registration=aircraft)[number]

    def slots(self, aircraft, number=0):
        flight = self.flight(aircraft, number)
        return tuple((t - self.noon) // timedelta(minutes=1) for t in (flight.begins_at, flight.arrives_at))

    def _of(self, aircraft, number):
        return self.owner if aircraft[0] == "A" else self.rival, self.flight(aircraft, number).pk

    def report(self, aircraft, off=None, on=None, number=0):
        """It moves the clock on to the last of these times."""
        times = {"departed_at": self.time(off), "landed_at": self.time(on)}
        self.world.at = max(self.now, *filter(None, times.values()))
        return reporting.report_flight(*self._of(aircraft, number), **times, now=self.now)

    def delay(self, aircraft, minutes, number=0):
        return reporting.report_delay(*self._of(aircraft, number), minutes, now=self.now)

    def no_show(self, aircraft, number=0):
        no_shows.report_no_show(*self._of(aircraft, number), now=self.now)


@pytest.fixture
def day(noon):
    yield Day(noon)
    assert not [*audit.aircraft_faults(), *audit.trip_faults()]


@pytest.fixture
def queue(day):
    """Quay has one pad. A1 flies there from 12:20 to 12:30 and pays 70, and B1 from 12:35 to 12:45."""
    day.bid(day.owner, "A1", 120, "QUAY", 1, 3)
    day.bid(day.rival, "B2", 70, "QUAY", 1, 3)
    day.bid(day.rival, "B1", 90, "QUAY", 4, 6)
    day.clear()
    return day


@pytest.fixture
def shuttle(day):
    """A1 flies to Roof from 12:20 to 12:30 and back from 12:35 to 12:45, and then to Quay at 12:55."""
    day.file(day.owner, "A1", day.route(50, day.leg("ROOF", 1, 3), day.leg("PIER", 4, 6)))
    day.clear()
    day.open()
    day.bid(day.owner, "A1", 40, "QUAY", 8, 10)
    day.clear()
    return day
