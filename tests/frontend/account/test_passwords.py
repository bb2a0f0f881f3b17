import re
from datetime import timedelta

import time_machine
from django.urls import reverse

from auctions.models import User
from auctions.services.accounts import users
from tests.world import PASSWORD

NEW = "another long password"


def sign_in(client, name, password):
    return client.post(reverse("account:sign-in"), {"username": name, "password": password})


def test_each_role_starts_at_its_own_page(world, client_for):
    homes = [
        client_for(user).get("/").url for user in (None, world.owner, world.regulator, world.administrator)
    ]
    assert homes == ["/account/sign-in/?next=/", "/desk/", "/live/", "/administration/"]


def test_guessing_locks_out_that_name_alone(world, client):
    for _ in range(5):
        sign_in(client, "owner", "a guess")
    assert sign_in(client, "owner", PASSWORD).status_code == 429
    assert sign_in(client, "teammate", PASSWORD).status_code == 302


def test_changing_the_password_signs_other_sessions_out(world, client_for):
    here, elsewhere = client_for(world.owner), client_for(world.owner)
    fields = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}
    assert here.post(reverse("account:password"), fields, follow=True).redirect_chain == [("/account/", 302)]
    assert elsewhere.get("/account/").status_code == 302


def test_a_reset_link_is_mailed_once_and_works_once(world, client, settings, mailoutbox):
    assert b"sends no e-mail" in client.get(reverse("account:reset")).content
    settings.EMAIL_HOST = "localhost"
    addresses = ["owner@example.org", "Owner@example.org", "nobody@example.org"]
    assert {client.post(reverse("account:reset"), {"email": email}).url for email in addresses} == {
        "/account/sign-in/"
    }
    (mail,) = mailoutbox
    link = re.search(r"/account/reset/\S+", mail.body)[0]
    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})
    assert b"has been used" in client.get(link).content
    assert sign_in(client, "owner", NEW).status_code == 302


def test_pages_are_not_cached_and_allow_no_outside_or_inline_script(world, client_for):
    response = client_for(world.owner).get("/rounds/")
    assert "no-store" in response["Cache-Control"]
    assert "default-src 'self'" in response["Content-Security-Policy"]
    assert "script-src" not in response["Content-Security-Policy"]


def test_notices_are_read_by_each_user(world, client_for):
    world.contest()
    client = client_for(world.owner)
    assert b">New<" in client.get("/notices/").content
    assert b">New<" not in client.post("/notices/", follow=True).content
    assert b">New<" in client_for(world.teammate).get("/notices/").content


def test_a_lockout_ends_after_ten_minutes_however_often_the_user_tries(world, client):
    with time_machine.travel(world.now, tick=False) as clock:
        for _ in range(5):
            sign_in(client, "owner", "a guess")
        answers = []
        for password in (PASSWORD, "a guess", PASSWORD, PASSWORD):
            clock.shift(timedelta(minutes=3))
            answers.append(sign_in(client, "owner", password).status_code)
    assert answers == [429, 429, 429, 302]


def set_active(world, active):
    users.save_user(world.administrator, world.owner.pk, {"is_active": active}, now=world.now)


def test_reactivating_a_user_signs_no_old_browser_in(world, client_for):
    old, teammate = client_for(world.owner), client_for(world.teammate)
    set_active(world, True)
    assert old.get("/account/").status_code == 200
    set_active(world, False)
    set_active(world, True)
    assert (old.get("/account/").status_code, teammate.get("/account/").status_code) == (302, 200)
    sign_in(old, "owner", PASSWORD)
    assert old.get("/account/").status_code == 200


def test_nor_does_it_for_a_user_that_an_earlier_release_deactivated(world, client_for):
    old = client_for(world.owner)
    User.objects.filter(username="owner").update(is_active=False)
    set_active(world, True)
    assert old.get("/account/").status_code == 302


def test_deactivating_a_user_voids_its_reset_link_for_good(world, client, settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    client.post(reverse("account:reset"), {"email": "owner@example.org"})
    link = re.search(r"/account/reset/\S+", mailoutbox[0].body)[0]
    for active in (False, True):
        set_active(world, active)
        assert b"has been used" in client.get(link).content
