"""Routes come from the URL configuration, so a new one is covered without being listed."""

import re
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from auctions.models import User
from auctions.services.accounts.tokens import create_token
from tests.api.conftest import Api
from tests.factors import require_factor, with_factor, with_password
from tests.test_visibility import PARAMETER, routes

ADDRESSES = [
    PARAMETER.sub("1", route.replace("<day:day>", "2027-01-01"))
    for route in routes()
    if "sign-out" not in route
]
READ_ONLY = re.compile(r"(Your account|This token) is read-only")
OWN_TABLES = {
    *("django_session", "auctions_user", "auctions_apitoken", "auctions_webhook", "mfa_authenticator"),
    *("auctions_change", "auctions_notice", "auctions_event"),
}


def send(client, method, address):
    """The answer, and the tables that it wrote to."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        answer = client.generic(method, address, *(("{}", "application/json") if method != "GET" else ()))
        transaction.set_rollback(True)
    writes = (re.match(r'(?:INSERT INTO|UPDATE|DELETE FROM) "(\w+)"', query["sql"]) for query in queries)
    return answer, {write[1] for write in writes if write}


def passed(client, addresses):
    """The routes at which a write is not refused for being read-only."""
    found = set()
    for address in addresses:
        for method in getattr(resolve(address).func, "actions", {"post": None}).keys() - {"get", "head"}:
            answer, tables = send(client, method.upper(), address)
            if answer.status_code == 403 and READ_ONLY.search(answer.text):
                assert not tables, address
            else:
                assert tables <= OWN_TABLES, address
                found.add(resolve(address).view_name)
    return found - {"api:schema", "api:docs", "api:index", "api:unknown"}


CHECKS = {"api:owntrips-check", "api:manymenus-check", "api:results-verify-file"}


def test_a_read_only_user_writes_nothing_but_its_own_account(world, client_for):
    User.objects.filter(pk=world.owner.pk).update(read_only=True)
    found = passed(client_for(world.owner), ADDRESSES)
    own = {name for name in found if re.match(r"(api:)?(account|tokens|webhooks|notices)", name)}
    assert {"account:password", "tokens:index", "api:tokens-list", "notices"} <= own
    assert found - own == CHECKS | {"desk:check", "desk:trip-check", "desk:timetable-check"}


def test_a_read_only_token_writes_nothing_even_for_an_administrator(world):
    secret = Api(world.administrator, world.now).post("tokens/", {"name": "t", "read_only": True}, 201)[
        "secret"
    ]
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    assert client.get("/api/v1/users/").status_code == 200
    assert passed(client, [address for address in ADDRESSES if "/api/" in address]) == CHECKS


def test_a_token_is_read_only_while_its_user_is_and_for_good_if_made_so(world):
    def writes(secret):
        client = Client(headers={"Authorization": f"Bearer {secret}"})
        return client.post("/api/v1/trips/", {}, "application/json").status_code != 403

    secrets = [create_token(world.owner, "before", now=world.now)[1]]
    User.objects.filter(pk=world.owner.pk).update(read_only=True)
    secrets.append(create_token(User.objects.get(pk=world.owner.pk), "meanwhile", now=world.now)[1])
    assert list(map(writes, secrets)) == [False, False]
    User.objects.update(read_only=False)
    assert list(map(writes, secrets)) == [True, False]


@pytest.mark.long
def test_reading_writes_nothing(world, client_for):
    world.contest()
    world.open()
    client = client_for(world.owner)
    assert [a for a in ADDRESSES if send(client, "GET", a)[1] - {"django_session"}] == []


@pytest.mark.long
def test_half_a_sign_in_opens_only_its_own_step(world):
    def opened(client):
        answers = {address: client.get(address) for address in ADDRESSES}
        return {
            resolve(address).view_name
            for address, answer in answers.items()
            if answer.status_code != 401 and not answer.get("Location", "").startswith("/account/sign-in/")
        }

    public = opened(Client())
    require_factor(world)
    client = with_password(world.owner)
    assert opened(client) - public == {"account:factors", "account:add-app", "account:add-passkey"}
    with_factor(world.owner)
    assert opened(client) - public == {"account:verify"}
    User.objects.update(held_until=world.now + timedelta(hours=1))
    assert opened(client) - public == {"account:held"}
