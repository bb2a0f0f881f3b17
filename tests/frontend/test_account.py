import re

from django.urls import reverse

from tests.world import PASSWORD

NEW = "another long password"


def sign_in(client, name, password):
    return client.post(reverse("account:sign-in"), {"username": name, "password": password})


def test_each_role_starts_at_its_own_page(world, client_for):
    homes = [
        client_for(user).get("/").url for user in (None, world.owner, world.regulator, world.administrator)
    ]
    assert homes == ["/account/sign-in/?next=/", "/desk/", "/rounds/", "/administration/"]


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
