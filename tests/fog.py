"""The test world in fog, on a stopped clock."""

from datetime import UTC, datetime

from auctions.models import Alarm, Flight
from auctions.services.flights.disruptions import Decision
from auctions.services.network.closures import add_closure
from tests.world import World

NOON = datetime(2027, 6, 1, 19, tzinfo=UTC)


class FogWorld(World):
    """Its first round sells from 12:15, in Los Angeles."""

    def __init__(self, **settings):
        super().__init__(NOON, **settings)
        self.open()
        self.time = self.round.grid.time

    def fog(self, *places, until=9):
        fields = {"reason": "Fog", "ends_at": self.time(until)}
        decision = Decision.parse("efficiency")
        return add_closure(self.administrator, places, fields, now=self.now, decision=decision)

    def flight(self, aircraft):
        return Flight.objects.filter(aircraft__registration=aircraft).first()

    def alarm(self, aircraft):
        return Alarm.objects.filter(flight__aircraft__registration=aircraft).first()

    def two_in_the_air(self):
        """At 12:20, A1 is on its way to Quay for 12:35, and B1 to Roof for 12:30."""
        self.bid(self.owner, "A1", 100, "QUAY", 0, 4)
        self.bid(self.rival, "B1", 80, "ROOF", 0, 3)
        self.clear()
        self.at = self.time(1)
        return self
