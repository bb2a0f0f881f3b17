import pytest
from django.test import Client

from auctions.services.accounts.tokens import create_token


class Api:
    """Calls the API with one user's token. Each method checks the status, and returns the body."""

    def __init__(self, user, now):
        self.token, self.secret = create_token(user, "test", now=now)
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.secret}"})

    def send(self, method, path, body="", key=None, content_type="application/json"):
        send = getattr(self.client, method.lower())
        options = {"headers": {"Idempotency-Key": key} if key else {}}
        if method != "GET":
            options |= {"data": body, "content_type": content_type}
        return send(f"/api/v1/{path}", **options)

    def call(self, method, path, body, status, **options):
        response = self.send(method, path, body, **options)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def get(self, path, status=200):
        return self.call("GET", path, "", status)

    def rows(self, path):
        return self.get(path)["results"]

    def post(self, path, body="", status=200, **options):
        return self.call("POST", path, body, status, **options)

    def patch(self, path, body, status=200, **options):
        return self.call("PATCH", path, body, status, **options)

    def delete(self, path, status=204, **options):
        return self.call("DELETE", path, "", status, **options)


@pytest.fixture
def api(world):
    return lambda user: Api(user, world.now)


@pytest.fixture
def owner(api, world):
    return api(world.owner)


@pytest.fixture
def rival(api, world):
    return api(world.rival)


@pytest.fixture
def regulator(api, world):
    return api(world.regulator)


@pytest.fixture
def administrator(api, world):
    return api(world.administrator)


@pytest.fixture
def menu(world):
    """The body of a menu with one route, in the round that it opens."""
    world.open()

    def body(aircraft="A1", bid="120.00", destination="QUAY", departs=1, **more):
        leg = {"destination": destination, "departs_at": world.round.grid.time(departs).isoformat()}
        return {"aircraft": aircraft, "routes": [{"bid": bid, "legs": [leg]}], **more}

    return body


@pytest.fixture(autouse=True)
def rates(settings):
    """No limits, unless a test sets one in this dictionary."""
    rates = dict.fromkeys(settings.REST_FRAMEWORK["DEFAULT_THROTTLE_RATES"], 0)
    settings.REST_FRAMEWORK = {**settings.REST_FRAMEWORK, "DEFAULT_THROTTLE_RATES": rates}
    return rates
