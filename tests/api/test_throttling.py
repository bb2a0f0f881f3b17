import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from uuid import uuid4

import pytest
import time_machine
from django.test import Client

from auctions.api.throttling import Throttle


@pytest.fixture(autouse=True)
def clock(world, settings, tmp_path, monkeypatch):
    """Fresh counts, at 15 seconds past a minute."""
    settings.DATA_DIR, settings.REDIS_PREFIX = tmp_path, f"{uuid4()}:"
    monkeypatch.setattr(Throttle, "redis_down_until", 0.0)
    with time_machine.travel(world.now.replace(second=15, microsecond=0), tick=False) as clock:
        yield clock


def statuses(client, path, count):
    return [client.send("GET", path).status_code for _ in range(count)]


def test_a_users_tokens_share_one_count_until_the_next_minute(world, api, owner, rival, rates, clock):
    rates["user"] = 2
    assert statuses(owner, "me/", 2) == statuses(rival, "me/", 2) == [200, 200]
    refused = api(world.owner).send("GET", "me/")
    assert (refused.status_code, refused.json()["code"], refused["Retry-After"]) == (429, "throttled", "45")
    clock.shift(timedelta(seconds=45))
    assert statuses(owner, "me/", 3) == [200, 200, 429]


def test_heavy_requests_have_a_lower_rate_that_does_not_stop_bidding(world, owner, rates, menu):
    rates["heavy"] = 1
    assert statuses(owner, "sheets/fleet/", 2) == [200, 429]
    owner.post(f"rounds/{world.round.pk}/menus/", menu(), 201)


def test_strangers_are_counted_by_address_and_hold_up_no_user(owner, rates):
    rates["stranger"] = 2
    guesses = [
        Client(headers={"Authorization": f"Bearer {n}", "X-Forwarded-For": f"192.0.2.{n}"}) for n in range(3)
    ]
    assert [client.get("/api/v1/me/").status_code for client in guesses] == [401, 401, 429]
    assert Client().get("/api/v1/schema/").status_code == 429
    assert Client(REMOTE_ADDR="192.0.2.9").get("/api/v1/me/").status_code == 401
    owner.get("me/")


def test_the_limit_holds_while_redis_is_down(owner, rates, settings, caplog):
    rates["user"] = 2
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://127.0.0.1:{deaf.getsockname()[1]}/0"
        assert statuses(owner, "me/", 3) == [200, 200, 429]
    assert caplog.text.count("Redis is down") == 1


def test_no_count_is_lost_or_given_twice():
    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(Throttle._count, ["someone"] * 400)) == list(range(1, 401))


def test_old_counts_are_removed(settings, clock, tmp_path):
    settings.REDIS_URL = ""
    for _ in range(5):
        Throttle._count("someone")
        clock.shift(timedelta(minutes=1))
    assert len(list((tmp_path / "throttle").iterdir())) == 2
