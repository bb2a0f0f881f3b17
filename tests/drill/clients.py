"""Clients of the API, which write down what they were told."""

import time
import uuid
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

import requests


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
        return self.statuses[-1], response.json() if sound else None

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
        """Bid on leaving in each of these slots, or withdraw if there are none.

        While `persist()` holds, a request that gets no answer is sent again with the same key.
        """
        destination = self.chance.choice([code for code in self.vertiports if code != plane["vertiport"]])
        # Eight digits, so that an amount names its filing, and can be looked for in the logs.
        bids = tuple(Decimal(self.chance.randrange(10**7, 10**8)).scaleb(-2) for _ in departures)
        routes = [
            {"bid": str(bid), "legs": [_leg(round, destination, slot)]}
            for bid, slot in zip(bids, departures, strict=True)
        ]
        request = {
            "json": {"aircraft": plane["registration"], "routes": routes},
            "headers": {"Idempotency-Key": str(uuid.uuid4())},
        }
        sent, tries = time.monotonic(), 1
        status, body = self.call("POST", f"rounds/{round['id']}/menus/", **request)
        while body is None and persist():
            time.sleep(0.3)
            status, body = self.call("POST", f"rounds/{round['id']}/menus/", **request)
            tries += 1
        receipt, version = (body["receipt"], body["version"]) if status == 201 else ("", 0)
        seconds = time.monotonic() - sent
        self.filings.append(
            Filing(round["id"], plane["registration"], bids, status, receipt, version, tries, sent, seconds)
        )
        return self.filings[-1]


def _leg(round, destination, slot):
    departs_at = datetime.fromisoformat(round["starts_at"]) + timedelta(minutes=slot)
    arrives_at = departs_at + timedelta(minutes=1)
    return {"destination": destination, "departs_at": str(departs_at), "arrives_at": str(arrives_at)}
