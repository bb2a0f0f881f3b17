import time
from datetime import timedelta

import pytest
from django.utils import timezone

from auctions.models import Delivery, Event, Notice, Webhook
from auctions.selectors.events import events
from auctions.services.accounts.users import save_user
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.events import sending
from auctions.services.events.delivering import Courier, deliver
from auctions.services.events.feed import announce
from auctions.services.events.webhooks import MAX_WEBHOOKS, add_webhook, ask_for_test, remove_webhook
from tests.certificates import Certificate
from tests.receiver import Receiver
from tests.world import World


@pytest.fixture
def receiver(settings):
    settings.VERTIPORT_WEBHOOKS_PRIVATE = True
    with Receiver() as receiver:
        yield receiver


def happen(count=1):
    for number in range(count):
        announce(Event.Type.ROUND_OPENED, {"round": number}, now=timezone.now())


def send(webhook):
    deliver(webhook.pk, timezone.now)
    return Webhook.objects.get(pk=webhook.pk)


def faults():
    return [delivery.fault for delivery in Delivery.objects.order_by("pk")]


def test_a_receiver_gets_its_users_feed_from_then_on_signed_and_in_order(world, receiver):
    webhook = receiver.subscribe(world.owner, world.now)
    world.contest()
    world.give_back(world.owner, "A1")
    send(webhook)
    send(webhook)
    feed = events(world.owner).filter(number__gt=webhook.delivered)
    assert [(e["id"], e["type"], e["data"]) for e in receiver.events] == list(
        feed.values_list("number", "type", "data")
    )
    assert {"flight.granted", "flight.cancelled"} < set(receiver.types)
    assert receiver.forged == []


def test_a_failure_is_retried_with_growing_pauses_and_the_same_id(world, receiver, time_machine):
    time_machine.move_to(world.now, tick=False)
    webhook, pauses = receiver.subscribe(world.owner, world.now), []
    happen(2)
    receiver.answers = [500] * 13
    while retry_at := send(webhook).retry_at:
        pauses.append((retry_at - timezone.now()).total_seconds())
        send(webhook)  # too early
        time_machine.move_to(retry_at, tick=False)
    assert pauses == [5, 5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 3600, 3600]
    assert [event["data"]["round"] for event in receiver.events] == [0, 1]
    assert len({request["webhook-id"] for request in receiver.requests[:14]}) == 1
    assert faults() == ["It answered 500."] * 13 + ["", ""]


@pytest.mark.parametrize(("answers", "days"), [([410], 0), ([503, 503], 3)])
def test_it_stops_with_a_notice_and_a_test_starts_it_again(world, receiver, time_machine, answers, days):
    time_machine.move_to(world.now)
    webhook, receiver.answers = receiver.subscribe(world.owner, world.now), list(answers)
    happen()
    send(webhook)
    time_machine.shift(timedelta(days=days))
    assert send(webhook).state == "stopped"
    assert "A webhook of owner has stopped" in Notice.objects.get(operator=world.alto).text
    ask_for_test(world.owner, webhook.pk, now=world.now)
    assert send(webhook).state == "working"
    assert receiver.types == ["webhook.test", "round.opened", "notice.sent"]


def test_a_test_that_fails_is_logged_and_not_repeated(world, receiver):
    webhook, receiver.answers = receiver.subscribe(world.owner, world.now), [500]
    ask_for_test(world.owner, webhook.pk, now=world.now)
    assert (send(webhook).test_asked_at, faults()) == (None, ["It answered 500."])


@pytest.mark.parametrize("status", [301, 307])
def test_a_redirect_is_not_followed(world, receiver, status):
    webhook, receiver.answers = receiver.subscribe(world.owner, world.now), [status]
    happen()
    assert (send(webhook).state, len(receiver.requests)) == ("retrying", 1)
    assert "redirects are not followed" in faults()[0]


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "[::ffff:127.0.0.1]", "2130706433", "127.1"])
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_nothing_is_sent_to_a_private_address_however_it_is_spelt(world, receiver, settings, scheme, host):
    webhook = receiver.subscribe(world.owner, world.now)
    Webhook.objects.update(url=f"{scheme}://{host}:{receiver.port}/")
    settings.VERTIPORT_WEBHOOKS_PRIVATE = False
    happen()
    send(webhook)
    assert (faults(), receiver.requests) == ([sending.PRIVATE], [])


@pytest.mark.parametrize(
    ("url", "problem"),
    [
        ("https://127.0.0.1/", "private network"),
        ("https://[::1]/", "private network"),
        ("https://LOCALHOST./", "private network"),
        ("http://dispatch.example/", "must start with https"),
        ("ftp://dispatch.example/", "must start with https"),
        ("dispatch.example", "whole address"),
        ("https://dispatch.example:99999/", "whole address"),
        ("https://dispatch.example/a\r\nHost: b", "whole address"),
        ("https://dispatch.example/" + "a" * 500, "at most 500"),
    ],
)
def test_an_address_that_cannot_work_is_refused(world, url, problem):
    with pytest.raises(RefusedError, match=f"url: .*{problem}"):
        add_webhook(world.owner, url, now=world.now)


def test_tls_needs_a_trusted_certificate(world, settings, tmp_path, monkeypatch):
    settings.VERTIPORT_WEBHOOKS_PRIVATE, certificate = True, Certificate(tmp_path)
    with Receiver(certificate) as receiver:
        webhook = receiver.subscribe(world.owner, world.now)
        happen()
        send(webhook)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate.authority))
        ask_for_test(world.owner, webhook.pk, now=world.now)
        send(webhook)
    assert faults() == ["Its certificate is not trusted, or TLS failed.", "", ""]


def test_a_silent_receiver_times_out(world, receiver, monkeypatch):
    monkeypatch.setattr(sending, "TIMEOUT_SECONDS", 0.05)
    webhook = receiver.subscribe(world.owner, world.now)
    receiver.open.clear()
    happen()
    assert (send(webhook).state, faults()) == ("retrying", ["It gave no answer in 0.05 seconds."])


def test_a_webhook_ends_with_its_users_access_for_good(world, receiver):
    webhook = receiver.subscribe(world.teammate, world.now)
    for active in (False, True):
        save_user(None, world.teammate.pk, {"is_active": active}, now=world.now)
        happen()
        send(webhook)
    assert receiver.requests == []


def test_more_users_give_an_operator_no_more_webhooks(world):
    for number in range(MAX_WEBHOOKS):
        add_webhook(world.owner, f"https://dispatch.example/{number}", now=world.now)
    with pytest.raises(ConflictError, match="Remove one first"):
        add_webhook(world.teammate, "https://dispatch.example/more", now=world.now)
    assert add_webhook(world.rival, "https://dispatch.example/0", now=world.now).state == "working"


def test_a_hanging_receiver_delays_no_other_and_no_round(transactional_db, receiver, monkeypatch):
    monkeypatch.setattr("auctions.services.events.delivering.MAX_WEBHOOKS", 1)
    world, courier = World(), Courier(timezone.now)
    with Receiver() as hanging:
        hanging.open.clear()
        stuck = hanging.subscribe(world.rival, world.now)
        receiver.subscribe(world.owner, world.now)
        happen()
        courier.dispatch()
        assert hanging.called.wait(30)
        remove_webhook(world.rival, stuck.pk, now=world.now)
        hanging.subscribe(world.rival, world.now)  # to gather threads
        world.contest()
        for _ in range(600):
            if "flight.granted" in receiver.types:
                break
            courier.dispatch()
            time.sleep(0.05)
        assert "flight.granted" in receiver.types
        assert (len(hanging.requests), hanging.events) == (1, [])
    for thread in courier.feeds:
        thread.join()
