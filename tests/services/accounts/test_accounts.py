from smtplib import SMTPServerDisconnected

import pytest
import time_machine
from django.core.mail import EmailMessage
from django.core.management import call_command

from auctions.models import Notice, Role, User
from auctions.services import mail
from auctions.services.accounts import users
from auctions.services.errors import RefusedError
from auctions.services.jobs import LEASE
from auctions.services.market import configuration


def test_createsuperuser_makes_an_administrator(db):
    call_command("createsuperuser", "--noinput", "--username=first", "--email=first@example.org", verbosity=0)
    assert User.objects.get().is_administrator


@pytest.mark.parametrize(
    ("who", "fields", "password", "message"),
    [
        (None, {"username": "new", "role": Role.OPERATOR}, None, "belongs to an operator exactly when"),
        (None, {"username": "new", "role": Role.REGULATOR}, "short", "password: This password is too short"),
        ("owner", {"role": Role.ADMINISTRATOR, "operator": None}, None, "role: This never changes"),
        ("administrator", {"is_active": False}, None, "at least one active administrator"),
    ],
)
def test_a_bad_user_is_refused(world, who, fields, password, message):
    before = list(User.objects.values())
    with pytest.raises(RefusedError, match=message):
        users.save_user(
            world.administrator, who and getattr(world, who).pk, fields, now=world.now, password=password
        )
    assert list(User.objects.values()) == before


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


def test_an_operator_is_told_when_the_administrator_could_sign_in_as_its_user(world):
    def change(fields, **more):
        users.save_user(world.administrator, world.owner.pk, fields, now=world.now, **more)
        return Notice.objects.filter(operator=world.alto, kind="account").count()

    assert change({"first_name": "A"}) == 0
    assert change({"email": "other@example.org"}) == 1
    assert change({}, password="a new long password") == 2
