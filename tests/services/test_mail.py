"""Mail, and an SMTP server on loopback that misbehaves."""

import contextlib
import socket
import ssl
from datetime import timedelta
from importlib import import_module
from smtplib import SMTPServerDisconnected

import pytest
import time_machine
from aiosmtpd.controller import Controller
from django.apps import apps
from django.core.mail import EmailMessage
from django.urls import reverse

from auctions.models import Notice, User
from auctions.services import journal, mail
from auctions.services.accounts import users
from auctions.services.jobs import LEASE
from auctions.services.market import configuration
from tests.certificates import Certificate
from vertiport_site.settings import EMAIL_BACKEND

OWNER, TEAMMATE, RIVAL = (f"{name}@example.org" for name in ("owner", "teammate", "rival"))


class Server:
    """`replies` says what to answer to "sender", to an address, or to a message by its first word."""

    def __init__(self):
        self.replies, self.taken = {}, []

    async def handle_MAIL(self, server, session, envelope, address, options):
        if "sender" not in self.replies:
            envelope.mail_from = address
        return self.replies.get("sender", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.replies:
            envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        word = envelope.content.partition(b"\r\n\r\n")[2].split()[0].decode()
        if word not in self.replies:
            self.taken += [(word, address) for address in envelope.rcpt_tos]
        elif self.replies[word] == "hang up":
            server.transport.abort()
        return self.replies.get(word, "250 OK")


@pytest.fixture
def serve(settings):
    def start(**options):
        with socket.create_server(("127.0.0.1", 0)) as free:
            settings.EMAIL_HOST, settings.EMAIL_PORT = free.getsockname()
        settings.EMAIL_BACKEND, settings.EMAIL_USE_TLS = EMAIL_BACKEND, False
        controller = Controller(Server(), "127.0.0.1", settings.EMAIL_PORT, ready_timeout=30, **options)
        controller.start()
        running.callback(controller.stop)
        return controller.handler

    with contextlib.ExitStack() as running:
        yield start


@pytest.fixture
def server(world, serve):
    """With two notices waiting: "first" for Alto, and "second" for Breeze."""
    server = serve()
    tell(world, first=world.alto, second=world.breeze)
    return server


def tell(world, **operators):
    new = [Notice(operator=operator, kind="result", text=text) for text, operator in operators.items()]
    journal.notify(new, now=world.now)


def send_after(world, **duration):
    with time_machine.travel(world.now + timedelta(**duration)):
        mail.send_notices()


def waiting():
    return sorted(Notice.objects.filter(to_mail=True).values_list("text", flat=True))


EVERYTHING = [("first", OWNER), ("first", TEAMMATE), ("second", RIVAL)]


def test_nothing_is_mailed_where_no_host_is_set(world, mailoutbox):
    world.contest()
    mail.send_notices()
    assert (Notice.objects.count(), mailoutbox) == (2, [])


def test_each_operator_is_mailed_once_with_no_amount_and_names_as_text(world, settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    configuration.update_market(None, {"name": '<b>x</b> "; DROP'}, now=world.now)
    world.contest()
    mail.send_notices()
    mail.send_notices()
    assert [message.to for message in mailoutbox] == [
        ["owner@example.org", "teammate@example.org"],
        ["rival@example.org"],
    ]
    assert mailoutbox[0].message()["Subject"] == '<b>x</b> "; DROP: Result'
    assert mailoutbox[0].body.startswith(
        f"{world.round} has cleared. Your aircraft with a menu: 1; granted a route: 1.\n"
    )


def test_mail_that_could_not_be_sent_goes_later(world, settings, mailoutbox, monkeypatch):
    def down(message):
        raise SMTPServerDisconnected

    settings.EMAIL_HOST = "localhost"
    world.contest()
    with monkeypatch.context() as patch:
        patch.setattr(EmailMessage, "send", down)
        with pytest.raises(SMTPServerDisconnected):
            mail.send_notices()
    with time_machine.travel(world.now + 2 * LEASE):
        mail.send_notices()
    assert len(mailoutbox) == 2


def test_a_message_that_is_refused_for_good_is_dropped_and_holds_up_no_other(server, caplog):
    server.replies["first"] = "554 This looks like spam"
    mail.send_notices()
    assert (server.taken, waiting()) == ([("second", RIVAL)], [])
    assert "554" in caplog.text


def test_an_unknown_address_costs_the_others_nothing(server):
    server.replies[OWNER] = "550 No such user"
    mail.send_notices()
    assert (server.taken, waiting()) == (EVERYTHING[1:], [])


@pytest.mark.parametrize(
    "replies",
    [
        {"first": "451 Try later"},
        {OWNER: "451 Greylisted"},
        {OWNER: "451 Greylisted", TEAMMATE: "452 Mailbox full"},
        {"sender": "451 Try later"},
        {"sender": "530 Sign in first"},
    ],
    ids=str,
)
def test_what_is_put_off_goes_later_and_to_each_reader_once(world, server, replies):
    server.replies = replies
    mail.send_notices()
    send_after(world, minutes=1)
    assert "first" in waiting()
    assert "sender" in replies or ("second", RIVAL) in server.taken
    server.replies = {}
    send_after(world, minutes=2)
    assert (sorted(server.taken), waiting()) == (EVERYTHING, [])


def test_a_server_that_shuts_down_between_two_addresses_has_taken_neither(world, server):
    server.replies[TEAMMATE] = "421 Shutting down"
    with pytest.raises(SMTPServerDisconnected):
        mail.send_notices()
    server.replies = {}
    send_after(world, minutes=1)
    assert sorted(server.taken) == EVERYTHING


def test_a_message_at_which_the_server_hangs_up_goes_to_the_back(world, server):
    server.replies["first"] = "hang up"
    for minutes in (0, 1):
        with pytest.raises(SMTPServerDisconnected):
            send_after(world, minutes=minutes)
    assert (server.taken, waiting()) == ([("second", RIVAL)], ["first"])


def test_tries_grow_rarer_and_end_after_three_days(world, server, caplog):
    server.replies["first"] = "451 Try later"
    send_after(world, hours=1)
    due = [mail.due_notices(world.now + timedelta(minutes=minutes)).count() for minutes in (74, 76)]
    assert due == [0, 1]
    send_after(world, days=3, minutes=1)
    assert waiting() == []
    assert "given up" in caplog.text


@pytest.mark.parametrize(
    ("address", "reached"),
    [
        ("owner@example.org\u200e", OWNER),
        ("\ufeffow\u200bner@example.org", OWNER),
        ("owner@b\xfccher.example", "owner@xn--bcher-kva.example"),
        ("owner@\u05d0b.example", None),  # Django takes it, but it has no spelling in ASCII
    ],
    ids=ascii,
)
def test_an_odd_stored_address_holds_up_nobody(server, address, reached):
    User.objects.filter(username="owner").update(email=address)
    mail.send_notices()
    assert (server.taken, waiting()) == ([("first", reached)] * bool(reached) + EVERYTHING[1:], [])


def test_an_invisible_character_is_neither_stored_nor_left_by_the_upgrade(world):
    users.save_user(None, world.owner.pk, {"email": f"{OWNER}\u200e"}, now=world.now)
    assert User.objects.get(username="owner").email == OWNER
    User.objects.filter(username="owner").update(email=f"{OWNER}\u200e")
    migration = import_module("auctions.migrations.0002_access_version_and_mail_retries")
    migration.remove_invisible_characters(apps, None)
    assert User.objects.get(username="owner").email == OWNER


def test_a_reset_link_that_was_put_off_can_soon_be_asked_for_again(world, server, client):
    def ask(seconds):
        with time_machine.travel(world.now + timedelta(seconds=seconds)):
            assert client.post(reverse("account:reset"), {"email": OWNER}).status_code == 302
        return len(server.taken)

    server.replies[OWNER] = "451 Greylisted"
    assert ask(0) == 0
    server.replies = {}
    assert [ask(10), ask(60), ask(120)] == [0, 1, 1]


def test_tls_from_the_first_byte_reaches_only_a_trusted_server(world, serve, settings, tmp_path, monkeypatch):
    certificate = Certificate(tmp_path)
    server = serve(ssl_context=certificate.server_context())
    settings.EMAIL_USE_SSL = True
    tell(world, second=world.breeze)
    with pytest.raises(ssl.SSLCertVerificationError):
        mail.send_notices()
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate.authority))
    mail.send_notices()
    assert server.taken == [("second", RIVAL)]
