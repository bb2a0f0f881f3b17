import json
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import timedelta

import pytest
import time_machine
from django.db import connection

from auctions.models import ApiToken, CapacityRule, IdempotentRequest, Menu
from auctions.services import idempotency
from auctions.services.flights import disruptions
from auctions.services.jobs import LEASE

CURFEW = {
    "vertiport": "ROOF",
    "arrivals": 0,
    "daily_from": "23:00",
    "daily_until": "05:00",
    "reason": "Curfew",
}
NEW_TOKEN = {"name": "New"}

DYING_SERVER = """
import os, signal, sys, django
django.setup()
from django.test import Client
from auctions.services import idempotency
secret, path, body = sys.argv[1:]
idempotency._keep = lambda *arguments: os.kill(os.getpid(), signal.SIGKILL)
headers = {"Authorization": f"Bearer {secret}", "Idempotency-Key": "k", "Host": "localhost"}
Client().post(f"/api/v1/{path}", body, "application/json", headers=headers)
"""


def after_the_lease(world):
    return time_machine.travel(world.now + LEASE + timedelta(seconds=1))


def in_thread(send):
    try:
        return send()
    finally:
        connection.close()


def test_a_repeat_gets_the_first_answer_and_undoes_nothing(world, owner, menu):
    path = f"rounds/{world.round.pk}/menus/"
    first = owner.send("POST", path, menu(), key="one")
    owner.post(path, menu(bid="130"), 201, key="two")
    again = owner.send("POST", path, json.dumps(menu(), indent=2), key="one")
    assert (again.status_code, again.json()) == (201, first.json())
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")
    assert Menu.objects.get(latest=True).version == 2


def test_a_repeat_is_answered_though_the_request_is_no_longer_valid(administrator):
    for _ in range(2):
        administrator.delete("vertiports/ROOF/", key="k")
    administrator.delete("vertiports/ROOF/", 404)


def test_a_key_belongs_to_one_request_of_one_user_for_a_day(world, owner, rival, menu):
    path = f"rounds/{world.round.pk}/menus/"
    owner.post(path, menu(), 201, key="k")
    assert owner.post(path, menu(bid="1"), 422, key="k")["code"] == "key_reused"
    assert "120" not in rival.post(path, menu(), 400, key="k")["message"]
    owner.post("tokens/", NEW_TOKEN, 422, key="k")
    with time_machine.travel(world.now + idempotency.KEPT_FOR + timedelta(seconds=1)):
        owner.post("tokens/", NEW_TOKEN, 201, key="k")
    assert IdempotentRequest.objects.count() == 1
    owner.post("tokens/", NEW_TOKEN, 400, key="k" * 129)


def test_a_refusal_leaves_its_key_free(world, administrator):
    world.contest()
    assert administrator.patch("vertiports/QUAY/", {"arrivals": 0}, 409, key="k")["code"] == "needs_decision"
    assert not IdempotentRequest.objects.exists()
    administrator.patch("vertiports/QUAY/?decision=random", {"arrivals": 0}, key="k")


@pytest.mark.parametrize(("key", "made"), [("k", 1), (None, 4)])
def test_concurrent_repeats_are_carried_out_once(transactional_db, world, api, key, made):
    clients, start = [api(world.owner) for _ in range(4)], threading.Barrier(4)

    def send(client):
        start.wait()
        return in_thread(lambda: client.post("tokens/", NEW_TOKEN, 201, key=key))

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(send, clients))
    assert len({answer["token"]["id"] for answer in answers}) == made
    assert ApiToken.objects.filter(name="New").count() == made


@pytest.fixture
def stalled(transactional_db, world, api, monkeypatch):
    """A slow write, stopped before its first transaction. Call this to let it go on and get its answer."""
    reached, go_on, real = threading.Event(), threading.Event(), disruptions._try

    def stall(*arguments):
        monkeypatch.setattr(disruptions, "_try", real)
        reached.set()
        go_on.wait(60)
        return real(*arguments)

    monkeypatch.setattr(disruptions, "_try", stall)
    monkeypatch.setattr(idempotency, "lease_kept", lambda *arguments: nullcontext())
    client = api(world.administrator)
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(in_thread, lambda: client.send("POST", "capacity-rules/", CURFEW, key="k"))
        assert reached.wait(60)
        yield lambda: go_on.set() or answer.result()
        go_on.set()


def test_a_repeat_of_a_slow_write_is_told_to_wait(stalled, administrator):
    early = administrator.send("POST", "capacity-rules/", CURFEW, key="k")
    assert (early.json()["code"], early["Retry-After"]) == ("in_progress", "1")
    assert stalled().json() == administrator.post("capacity-rules/", CURFEW, 201, key="k")
    assert CapacityRule.objects.count() == 1


def test_a_repeat_takes_over_from_a_dead_attempt_which_can_then_change_nothing(world, stalled, administrator):
    with after_the_lease(world):
        answer = administrator.post("capacity-rules/", CURFEW, 201, key="k")
    CapacityRule.objects.all().delete()  # or the service itself would decline to add a twin
    assert stalled().status_code == 409
    assert administrator.post("capacity-rules/", CURFEW, 201, key="k") == answer
    assert not CapacityRule.objects.exists()


@pytest.fixture
def kill_before_answering(process_environment, administrator):
    def send(path, body):
        command = [sys.executable, "-c", DYING_SERVER, administrator.secret, path, json.dumps(body)]
        assert subprocess.run(command, env=process_environment).returncode == -signal.SIGKILL

    return send


def test_a_killed_server_stores_neither_the_change_nor_the_key(kill_before_answering, administrator):
    kill_before_answering("tokens/", NEW_TOKEN)
    assert administrator.post("tokens/", NEW_TOKEN, 201, key="k")["secret"]
    assert ApiToken.objects.filter(name="New").count() == 1


def test_a_slow_write_that_was_made_is_not_made_again(world, kill_before_answering, administrator):
    kill_before_answering("capacity-rules/", CURFEW)
    with after_the_lease(world):
        assert administrator.post("capacity-rules/", CURFEW, 409, key="k")["code"] == "answer_lost"
    assert CapacityRule.objects.count() == 1
