import re
from datetime import timedelta

from auctions.models import User
from auctions.services.accounts.links import MAILS_AN_HOUR
from tests.api.conftest import Api
from tests.factors import with_password

PAGE = "/account/email/"


def address():
    return User.objects.values_list("email", "email_confirmed").get(username="owner")


def ask(client, mail, email="new@example.org"):
    client.post(PAGE, {"email": email})
    return re.search(r"/account/email/confirm/\S+", mail[-1].body)[0]


def test_a_new_address_counts_once_its_own_user_has_followed_the_link(world, mail):
    client = with_password(world.owner)
    link = ask(client, mail, "\u200enew@EXAMPLE.org")
    assert mail[0].to == ["new@example.org"]
    client.get(link)
    with_password(world.rival).post(link)
    assert address() == ("owner@example.org", False)
    client.post(link)
    assert address() == ("new@example.org", True)
    assert mail[1].to == ["owner@example.org"]
    assert "has been used" in client.get(link).text
    Api(world.administrator, world.now).patch(f"users/{world.owner.pk}/", {"email": "a@example.org"}, 400)


def test_a_link_lasts_an_hour(world, mail, clock):
    client = with_password(world.owner)
    link = ask(client, mail)
    clock.shift(timedelta(hours=1))
    assert "has expired" in client.post(link, follow=True).text
    assert address() == ("owner@example.org", False)


def test_with_no_mail_server_an_address_is_taken_unconfirmed(world):
    User.objects.update(email_confirmed=True)
    client = with_password(world.owner)
    for email in ("new@example.org", ""):
        client.post(PAGE, {"email": email})
        assert address() == (email, False)


def test_the_market_cannot_be_used_to_pester_a_stranger(world, mail):
    client = with_password(world.owner)
    answers = [client.post(PAGE, {"email": "new@example.org"}) for _ in range(MAILS_AN_HOUR + 1)]
    assert len(mail) == MAILS_AN_HOUR
    assert "could not be sent" in answers[-1].text
