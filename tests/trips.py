"""The test world, with trips and timetables."""

from datetime import time, timedelta
from decimal import Decimal

from auctions.models import Vertiport
from auctions.selectors.trips.board import board
from auctions.services.rounds import scheduler
from auctions.services.trips import editing, timetables
from tests.world import World


def add_trip(world, user, bid=100, origin="PIER", destination="QUAY", departs=1, latest=None, **more):
    """In slots of the current round."""
    slot = world.round.grid.time
    times = {"departs_at": slot(departs), "latest_at": None if latest is None else slot(latest)}
    return editing.add_trips(user, [_terms(bid, origin, destination) | times | more], now=world.now)[0]


def add_timetable(world, user, first="09:30", origin="PIER", destination="QUAY", bid=100, **more):
    fields = _terms(bid, origin, destination) | {"first_departure": time.fromisoformat(first)} | more
    return timetables.save_timetable(user, None, fields, now=world.now)


def _terms(bid, origin, destination):
    ports = Vertiport.objects.in_bulk(field_name="code")
    return {"origin": ports[origin], "destination": ports[destination], "bid": Decimal(str(bid))}


class TripWorld(World):
    trip, timetable = add_trip, add_timetable

    def row(self, trip):
        """As its operator's board has it."""
        return board(trip.operator.users.first(), self.now).get(pk=trip.pk)

    def next_round(self):
        """Close and clear the open round at its time, open the next, and return the one that has cleared."""
        self.at = self.open().closes_at
        cleared = self.clear()
        self.at += timedelta(seconds=1)
        self.open()
        scheduler.keep_time(self.now)
        return cleared

    def offered(self, aircraft):
        """Of the menu in the round that has just closed: each route's bid, and its legs in slots."""
        menu = self.round.menus.filter(latest=True, aircraft__registration=aircraft).first()
        slot = self.round.grid.slot
        return [
            (route.bid, *((leg.destination, slot(leg.begins_at)) for leg in route.legs))
            for route in (menu.timed_routes if menu else ())
        ]
