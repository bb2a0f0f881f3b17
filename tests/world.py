"""A small market for tests, built and driven through the real services."""

from copy import deepcopy
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Model
from django.utils import timezone

from auctions.models import (
    Aircraft,
    Change,
    Event,
    Flight,
    LedgerEntry,
    Market,
    Operator,
    Reservation,
    Role,
    Sector,
    User,
    Vertiport,
)
from auctions.planning.legs import TimedCrossing, TimedLeg, TimedRoute
from auctions.selectors.rounds.lookup import open_round
from auctions.services.accounts import users
from auctions.services.bidding import menus
from auctions.services.bidding.drafts import Draft
from auctions.services.fleet import registry
from auctions.services.flights import give_backs
from auctions.services.flights.disruptions import Decision
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle

PASSWORD = "a long test password"
VERTIPORTS = {  # name, latitude, longitude, arrivals, departures, stands
    "PIER": ("Pier", 37.79, -122.39, 4, 4, 6),
    "QUAY": ("Quay", 37.80, -122.27, 1, 1, 2),
    "ROOF": ("Roof", 37.62, -122.39, 2, 2, 2),
}


class _Copy:
    """The rows of a new World. Storing them again is ten times as quick as going through the services."""

    def __init__(self, world):
        tables = (Market, Vertiport, Sector, Operator, User, Aircraft, Change, Event)
        self.rows = {table: list(table.objects.values()) for table in tables}
        self.named = {
            name: (type(row), row.pk) for name, row in vars(world).items() if isinstance(row, Model)
        }

    def restore(self, now):
        def today(value):
            return now if isinstance(value, datetime) else value

        stored = {}
        for table, rows in self.rows.items():
            new = [table(**{name: today(value) for name, value in row.items()}) for row in deepcopy(rows)]
            stored |= {(table, row.pk): row for row in table.objects.bulk_create(new)}
        return {name: stored[key] for name, key in self.named.items()}


_usual = []


class World:
    """Pier, Quay, Roof and the sector Narrows. Alto has A1 and A2, Breeze B1 and B2, all at Pier.

    `owner` and `teammate` work for Alto, `rival` for Breeze. Slots last 5 minutes, and a round has 12.
    Its time is the real one (move it with time_machine) unless `at` is set.
    """

    def __init__(self, at=None, **settings):
        self.at, self.round = at, None
        if settings or Market.objects.exists():
            self._build(**settings)
        elif _usual:
            vars(self).update(_usual[0].restore(self.now))
        else:
            self._build()
            _usual.append(_Copy(self))

    def _build(self, **settings):
        now = self.now
        configuration.update_market(
            None, {"time_zone": "America/Los_Angeles", "horizon_slots": 12, **settings}, now=now
        )
        names = ("name", "latitude", "longitude", "arrivals", "departures", "stands")
        places = [(Vertiport, code, dict(zip(names, row, strict=True))) for code, row in VERTIPORTS.items()]
        places.append(
            (Sector, "NARROWS", {"name": "Narrows", "latitude": 37.81, "longitude": -122.33, "traffic": 1})
        )
        self.pier, self.quay, self.roof, self.narrows = editing.save_places(None, places, now=now)
        self.alto = users.save_operator(None, "ALTO", {"name": "Alto"}, now=now)
        self.breeze = users.save_operator(None, "BREEZE", {"name": "Breeze"}, now=now)
        self.owner = self.add_user("owner", Role.OPERATOR, self.alto)
        self.teammate = self.add_user("teammate", Role.OPERATOR, self.alto)
        self.rival = self.add_user("rival", Role.OPERATOR, self.breeze)
        self.regulator = self.add_user("regulator", Role.REGULATOR)
        self.administrator = self.add_user("administrator", Role.ADMINISTRATOR)
        self.add_aircraft(self.alto, "PIER", "A1", "A2")
        self.add_aircraft(self.breeze, "PIER", "B1", "B2")

    @property
    def now(self):
        return self.at or timezone.now()

    def wait(self, **duration):
        self.at = self.now + timedelta(**duration)

    def add_user(self, name, role, operator=None):
        fields = {"username": name, "role": role, "operator": operator, "email": f"{name}@example.org"}
        return users.save_user(None, None, fields, now=self.now, password=PASSWORD)

    def add_aircraft(self, operator, base, *registrations):
        return registry.add_aircraft(
            None, operator, [registry.NewAircraft(r, base) for r in registrations], now=self.now
        )

    def open(self):
        self.round = open_round() or lifecycle.open_round(None, now=self.now)
        return self.round

    def leg(self, destination, departs, arrives, *crossings):
        """In slots of the current round. A crossing is (sector, enters, leaves)."""
        time = self.round.grid.time
        path = tuple(
            TimedCrossing(sector, time(enters), time(leaves)) for sector, enters, leaves in crossings
        )
        return TimedLeg(destination, None if departs is None else time(departs), time(arrives), path)

    def route(self, bid, *legs):
        return TimedRoute(Decimal(str(bid)), legs)

    def file(self, user, aircraft, *routes, **more):
        return menus.file_menus(user, self.round.pk, [Draft(aircraft, routes, **more)], now=self.now)[0]

    def bid(self, user, aircraft, bid, destination="QUAY", departs=1, arrives=2, **more):
        """File a menu of one route."""
        return self.file(user, aircraft, self.route(bid, self.leg(destination, departs, arrives)), **more)

    def close(self):
        self.round = lifecycle.close_round(None, self.round.pk, now=self.now)
        return self.round

    def clear(self):
        """Close the round if it is open, and clear it in this process."""
        self.round.refresh_from_db()
        if self.round.status == "open":
            self.close()
        clearing.clear_round(self.round.pk, clock=lambda: self.now)
        self.round.refresh_from_db()
        return self.round

    def grant(self, aircraft):
        """Its latest reservation."""
        return Reservation.objects.filter(aircraft__registration=aircraft).first()

    def give_back(self, user, aircraft):
        give_backs.give_back(user, self.grant(aircraft).pk, now=self.now)

    def cut(self, vertiport, first, end, **capacities):
        """From one slot of the current round to just before another."""
        span = {"starts_at": self.round.grid.time(first), "ends_at": self.round.grid.time(end)}
        rule = {"vertiport": vertiport, "reason": "Works", **span, **capacities}
        return editing.add_rule(None, rule, now=self.now, decision=Decision.parse("efficiency"))

    def cancelled(self):
        return sorted(Flight.objects.cancelled().values_list("aircraft__registration", flat=True))

    def owes(self, operator):
        return sum(entry.amount for entry in LedgerEntry.objects.filter(operator=operator))

    def contest(self):
        """A cleared round in which A1 (120) beats B1 (70) to Quay's one landing."""
        self.open()
        self.bid(self.owner, "A1", 120)
        self.bid(self.rival, "B1", 70)
        return self.clear()
