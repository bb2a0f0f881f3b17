import io
import json
import logging
from decimal import Decimal

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from auctions.models import Route
from auctions.services.accounts import tokens
from auctions.services.rounds import clearing
from auctions.tasks.rounds import clear_round
from vertiport_site.logs import JsonFormatter, TextFormatter

BID = "73519.27"
logger = logging.getLogger(__name__)


@pytest.fixture(params=[JsonFormatter, TextFormatter])
def log(request, caplog):
    """What the formatter writes. `caplog` has the same records as they would be written without it."""
    caplog.set_level(logging.INFO)
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(request.param())
    logging.root.addHandler(handler)
    yield handler.stream.getvalue
    logging.root.removeHandler(handler)


def fail(*args, **kwargs):
    raise ValueError(f"cannot use {BID}")


def test_a_traceback_keeps_its_frames_and_causes_but_no_message(log, caplog):
    try:
        try:
            fail()
        except ValueError as cause:
            raise KeyError(Decimal(BID)) from cause
    except KeyError as error:
        logger.exception("It failed: %s, %r, %s", error, error, repr(error))
        logger.error(error)
    assert BID in caplog.text
    assert BID not in log()
    assert all(part in log() for part in ("KeyError", "Caused by ValueError", "test_logs.py", "in fail"))


def test_a_database_error_names_its_kind_but_not_the_row(world, log, caplog):
    world.open()
    menu = world.bid(world.owner, "A1", 1)
    with pytest.raises(DatabaseError) as caught, transaction.atomic():
        Route.objects.create(menu=menu, number=2, bid=-Decimal(BID), legs=[])
    logger.error("It failed", exc_info=caught.value)
    assert BID not in log()
    if connection.vendor == "postgresql":
        assert BID in caplog.text
    assert {"postgresql": "23514, route_bid", "sqlite": "SQLITE_CONSTRAINT_CHECK"}[connection.vendor] in log()


def test_a_failed_task_is_logged_without_its_message(log, caplog, monkeypatch):
    monkeypatch.setattr(clearing, "clear_round", fail)
    clear_round.apply([1])
    assert BID in caplog.text
    assert BID not in log()
    assert "raised unexpected: ValueError" in log()


def test_a_lost_connection_keeps_its_message_but_not_the_password(log):
    logger.error("No broker", exc_info=ConnectionError("redis://:hunter2@redis:6379/0 refused"))
    assert "hunter2" not in log()
    assert "@redis:6379/0 refused" in log()


@pytest.mark.parametrize(
    ("message", "argument"),
    [
        ("Error handling request GET %s", f"/desk/?bid={BID}"),
        ("Invalid request from ip=192.0.2.1: %s", f"Invalid HTTP Header: 'Authorization {BID}'"),
    ],
)
def test_gunicorn_does_not_quote_requests(log, message, argument):
    logging.getLogger("gunicorn.error").warning(message, argument)
    assert message[:20] in log()
    assert BID not in log()


def test_no_reset_link_is_logged_however_its_request_ends(world, client, log, caplog, monkeypatch):
    token = default_token_generator.make_token(world.owner)
    link = reverse("account:reset-confirm", args=[urlsafe_base64_encode(str(world.owner.pk).encode()), token])
    client.raise_request_exception = False
    assert [client.get(path).status_code for path in (link, f"{link}x/")] == [302, 404]
    client.handler.enforce_csrf_checks = True
    assert client.post(link).status_code == 403
    monkeypatch.setattr("frontend.account.views.Reset.get_user", fail)
    assert client.get(link).status_code == 500
    assert token in caplog.text
    assert token not in log()


def test_a_request_is_one_line_of_json_with_its_route_and_nothing_that_was_sent(world, client, caplog):
    secret = tokens.create_token(world.owner, "script", now=world.now)[1]
    caplog.set_level(logging.INFO)
    path = f"/api/v1/rounds/{world.open().pk}/menus/A1/"
    client.get(path, headers={"Authorization": f"Bearer {secret}"})
    (line,) = map(JsonFormatter().format, caplog.records)
    entry = json.loads(line)
    assert (entry["method"], entry["status"], entry["client"]) == ("GET", 404, "127.0.0.1")
    assert entry["route"].startswith("/api/v1/rounds/<int:round_id>/menus/<")
    assert secret not in line
    assert "A1" not in line


def test_a_password_typed_as_a_name_is_not_logged(world, client, log):
    client.post(reverse("account:sign-in"), {"username": "my-secret-words", "password": "other-words"})
    assert "AXES" in log()
    assert "-words" not in log()
