"""Clients of the API, which write down what they were told."""

import time
import uuid
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

import requests

DISTURBANCES = ("closure", "give-back", "cancellation")


@dataclass(frozen=True)
class Filing:
    """A menu that was sent, and the last answer to it."""

    round: int
    aircraft: str
    bids: tuple[Decimal, ...]
    status: int | None
    """None if no answer came."""
    receipt: str = ""
    version: int = 0
    tries: int = 1
    sent: float = 0.0
    seconds: float = 0.0

    @property
    def acknowledged(self):
        return self.status == 201

    @property
    def refused(self):
        return self.status in (400, 409)


@dataclass
class Booking:
    """A trip that was sent, and the last answers about it."""

    reference: str
    bids: tuple[Decimal]
    status: int | None
    withdrawn: bool | None = False
    """None if no answer came to its withdrawal."""


@dataclass(frozen=True)
class Disturbance:
    """A request that takes a granted flight away, and the answer to it."""

    kind: str
    """One of DISTURBANCES."""
    reservation: int
    reason: str
    """Its own, so that a closure can be found again."""
    status: int | None

    @property
    def acknowledged(self):
        return self.status in (200, 201, 204)

    @property
    def refused(self):
        return self.status in (400, 409)


class Client:
    def __init__(self, stack, token):
        self.url, self.session, self.token = f"{stack.url}/api/v1/", stack.browser(token), token
        self.statuses = []

    def call(self, method, path, **options):
        """The status and the body, or None for each if the server did not answer."""
        try:
            response = self.session.request(method, self.url + path, timeout=120, **options)
        except requests.RequestException:
            response = None
        self.statuses.append(None if response is None else response.status_code)
        sound = response is not None and response.status_code < 500
        return self.statuses[-1], response.json() if sound and response.content else None

    def insist(self, path, json, persist):
        """While `persist()` holds, a write that gets no answer is sent again with the same key."""
        request, tries = {"json": json, "headers": {"Idempotency-Key": str(uuid.uuid4())}}, 1
        status, body = self.call("POST", path, **request)
        while body is None and persist():
            time.sleep(0.3)
            status, body = self.call("POST", path, **request)
            tries += 1
        return status, body, tries

    def rows(self, path):
        status, body = self.call("GET", path)
        return body["results"] if status == 200 else []

    def open_round(self):
        return next(iter(self.rows("rounds/?status=open")), None)


class Bidder(Client):
    def __init__(self, stack, token, vertiports, chance):
        super().__init__(stack, token)
        self.vertiports, self.chance = vertiports, chance
        self.filings = []

    def fleet(self):
        return self.rows("aircraft/?page_size=100")

    def file(self, round, plane, departures, *, persist=lambda: False):
        """Bid on leaving in each of these slots, or withdraw if there are none."""
        destination = self.chance.choice([code for code in self.vertiports if code != plane["vertiport"]])
        # Eight digits, so that an amount names its filing, and can be looked for in the logs.
        bids = tuple(Decimal(self.chance.randrange(10**7, 10**8)).scaleb(-2) for _ in departures)
        routes = [
            {"bid": str(bid), "legs": [_leg(round, destination, slot)]}
            for bid, slot in zip(bids, departures, strict=True)
        ]
        menu, sent = {"aircraft": plane["registration"], "routes": routes}, time.monotonic()
        status, body, tries = self.insist(f"rounds/{round['id']}/menus/", menu, persist)
        receipt, version = (body["receipt"], body["version"]) if status == 201 else ("", 0)
        seconds = time.monotonic() - sent
        self.filings.append(
            Filing(round["id"], plane["registration"], bids, status, receipt, version, tries, sent, seconds)
        )
        return self.filings[-1]


class Dispatcher(Bidder):
    """An operator that only adds trips, and withdraws a few."""

    def __init__(self, *args):
        super().__init__(*args)
        self.bookings = []

    def book(self, round, plane, slot, *, persist):
        destination = self.chance.choice([code for code in self.vertiports if code != plane["vertiport"]])
        reference, bid = f"T{len(self.bookings)}", Decimal(self.chance.randrange(10**7, 10**8)).scaleb(-2)
        departs_at = datetime.fromisoformat(round["starts_at"]) + timedelta(minutes=slot)
        times = {"departs_at": str(departs_at), "latest_at": str(departs_at + timedelta(minutes=6))}
        trip = {"reference": reference, "origin": plane["vertiport"], "destination": destination, **times}
        status, body, _ = self.insist("trips/", trip | {"bid": str(bid)}, persist)
        self.bookings.append(booking := Booking(reference, (bid,), status))
        if status == 201 and self.chance.random() < 0.15:
            status, body, _ = self.insist("trips/withdraw/", {"ids": [body["id"]]}, persist)
            booking.withdrawn = body and status == 200 and body["trips"][0]["state"] == "withdrawn"


class Disturber(Client):
    """An administrator who closes vertiports and cancels flights. One operator gives flights back."""

    def __init__(self, stack, token, operator, operator_token, chance):
        super().__init__(stack, token)
        self.operator, self.quitter, self.chance = operator, Client(stack, operator_token), chance
        self.disturbances = []

    def acknowledged(self):
        return Counter(done.kind for done in list(self.disturbances) if done.acknowledged)

    def disturb(self):
        """In the way that has been done least."""
        kind = min(DISTURBANCES, key=self.acknowledged().__getitem__)
        flights = self.rows("flights/?standing=true&page_size=30")
        if kind == "give-back":
            own = [flight for flight in flights if flight["operator"] == self.operator]
            kind, flights = (kind, own) if own else (self.chance.choice(["closure", "cancellation"]), flights)
        if not flights:
            return
        flight, reason = self.chance.choice(flights), f"Drill {len(self.disturbances)}"
        path = f"reservations/{flight['reservation']}/"
        decision = {"decision": self.chance.choice(["efficiency", "congestion", "random"])}
        if kind == "give-back":
            status, _ = self.quitter.call("POST", path + "give-back/")
        elif kind == "cancellation":
            status, _ = self.call("POST", path + "cancel/", params=decision, json={"reason": reason})
        else:
            lands = datetime.fromisoformat(flight["arrives_at"])
            rule = {"vertiport": flight["destination"], "arrivals": 0, "departures": 0, "reason": reason}
            rule |= {"starts_at": str(lands), "ends_at": str(lands + timedelta(minutes=1))}
            status, _ = self.call("POST", "capacity-rules/", params=decision, json=rule)
        self.disturbances.append(Disturbance(kind, flight["reservation"], reason, status))


def _leg(round, destination, slot):
    departs_at = datetime.fromisoformat(round["starts_at"]) + timedelta(minutes=slot)
    arrives_at = departs_at + timedelta(minutes=1)
    return {"destination": destination, "departs_at": str(departs_at), "arrives_at": str(arrives_at)}
