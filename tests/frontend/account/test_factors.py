import json
import re
from datetime import timedelta

import pytest
from allauth.mfa.models import Authenticator
from django.core.management import CommandError, call_command
from django.test import Client

from auctions.models import Role, Webhook
from auctions.selectors.events import due_webhooks
from auctions.services.accounts.tokens import create_token
from auctions.services.events.webhooks import add_webhook
from tests.factors import ends_at, is_in, require_factor, set_up_app, told, with_factor, with_password
from tests.world import PASSWORD

VERIFY, FACTORS = "/account/verify/", "/account/factors/"
NEW = "another long password"


def show(client, code, query=""):
    return client.post(VERIFY + query, {"code": code})


def new_token(client, **headers):
    answer = client.post("/api/v1/tokens/", {"name": "t"}, "application/json", headers=headers)
    return answer.json()["secret"]


def works(secret):
    return Client().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}).status_code == 200


def test_a_password_alone_no_longer_opens_an_account_that_has_a_factor(world):
    before = with_password(world.owner)
    here, app = with_factor(world.owner)
    assert (is_in(here), is_in(before)) == (True, False)

    client = with_password(world.owner)
    assert client.get("/rounds/", follow=True).redirect_chain[-1][0] == f"{VERIFY}?next=/rounds/"
    cookie = client.cookies["sessionid"].value
    assert show(client, f"{app.code()[:3]} {app.code()[3:]}", "?next=/rounds/").url == "/rounds/"
    assert is_in(client)
    assert client.cookies["sessionid"].value != cookie
    assert told(world.alto) == ["owner has set up an authenticator app as a second factor."]


@pytest.mark.parametrize(
    "wanted", ["https://example.org/", "//example.org/", "/\\example.org", "account:index"]
)
def test_the_next_page_is_a_path_on_this_site(world, wanted):
    _, app = with_factor(world.owner)
    assert show(with_password(world.owner), app.code(), f"?next={wanted}").url == "/"


def test_a_code_works_once_and_only_near_its_time(world):
    _, app = with_factor(world.owner)
    codes = [app.code(-30), app.code(), app.code(), app.code(90), app.recovery[0], app.recovery[0]]
    answers = [show(with_password(world.owner), code).status_code for code in codes]
    assert answers == [200, 302, 200, 200, 302, 200]
    assert told(world.alto)[-1] == "owner has signed in with a recovery code, and has 9 left."


def test_a_wrong_code_sets_nothing_up_and_keeps_the_key(world):
    client = with_password(world.owner)
    key = client.get(f"{FACTORS}app/").context["groups"]
    for code in ("", "abc", "١٢٣٤٥٦", "1" * 99):
        page = client.post(f"{FACTORS}app/", {"code": code})
        assert (list(page.context["form"].errors), page.context["groups"]) == (["code"], key)
    assert client.get(f"{FACTORS}app/").context["groups"] == key
    assert not Authenticator.objects.exists()


def test_guessing_codes_is_stopped_across_sign_ins_and_addresses_and_reported_once(world, clock):
    _, app = with_factor(world.owner)
    for number in range(5):
        with_password(world.owner).post(VERIFY, {"code": "0"}, REMOTE_ADDR=f"192.0.2.{number}")
    client = with_password(world.owner)
    assert [show(client, app.code()).status_code for _ in range(2)] == [429, 429]
    assert sum("failed the second factor" in text for text in told(world.alto)) == 1
    clock.shift(timedelta(minutes=10, seconds=1))
    assert show(client, app.code()).status_code == 302


@pytest.mark.parametrize(
    "credential",
    [
        *("", "{", "[1]", '"x"', "7", json.dumps({"id": 1, "rawId": "a", "response": {}})),
        pytest.param("[" * 5000, id="deep"),
    ],
)
def test_what_is_no_passkey_gets_a_plain_refusal(world, credential):
    client = with_password(world.owner)
    client.get(f"{FACTORS}passkey/")
    assert (
        "was not accepted" in client.post(f"{FACTORS}passkey/", {"name": "a", "credential": credential}).text
    )
    set_up_app(client)
    client = with_password(world.owner)
    assert "was not accepted" in client.post(VERIFY, {"credential": credential}).text
    assert not is_in(client)


@pytest.mark.parametrize("role", list(Role))
def test_the_rule_binds_its_role_alone_even_in_sessions_that_are_open(world, client_for, role):
    users = {user.role: client_for(user) for user in (world.owner, world.regulator, world.administrator)}
    require_factor(world, role)
    assert [each for each, client in users.items() if not is_in(client)] == [role]
    assert ends_at(users[role]) == FACTORS
    client = users[role]
    client.post(
        "/account/sign-in/", {"username": "owner" if role == "operator" else role, "password": PASSWORD}
    )
    assert len(set_up_app(client).recovery) == 10
    assert is_in(client)


def test_a_password_cannot_add_a_second_factor_beside_the_first(world):
    require_factor(world)
    waiting = with_password(world.owner)
    waiting.get(f"{FACTORS}app/")
    with_factor(world.owner)
    assert {ends_at(waiting, FACTORS + page) for page in ("", "app/", "passkey/", "codes/")} == {VERIFY}


def test_a_reset_password_still_needs_the_factor(world, mail):
    with_factor(world.owner)
    client = Client()
    client.post("/account/reset/", {"email": world.owner.email})
    link = re.search(r"/account/reset/\S+", mail[0].body)[0]
    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})
    assert not is_in(client)
    assert ends_at(with_password(world.owner, NEW)) == VERIFY


def test_under_the_rule_a_token_must_go_back_to_a_second_factor(world):
    client = with_password(world.owner)
    weak = new_token(client)
    set_up_app(client)
    strong = new_token(client)
    assert (
        client.post("/account/tokens/", {"name": "r", "days": 1, "read_only": "on"}).context["new"].read_only
    )
    from_page = client.post("/account/tokens/", {"name": "p", "days": 1}).context["secret"]
    children = [new_token(client, Authorization=f"Bearer {parent}") for parent in (weak, strong)]
    secrets = [weak, strong, from_page, *children]
    assert all(map(works, secrets))
    require_factor(world)
    assert list(map(works, secrets)) == [False, True, True, False, True]
    assert client.get("/account/tokens/").text.count(">Stopped<") == 2


def test_a_token_does_not_keep_the_standing_of_a_factor_that_is_gone(world):
    client, _ = with_factor(world.owner)
    secret = new_token(client)
    client.post(f"{FACTORS}{Authenticator.objects.get(type='totp').pk}/remove/")
    assert not Authenticator.objects.exists()
    assert is_in(with_password(world.owner))
    require_factor(world)
    with_factor(world.owner)
    assert not works(secret)


def test_a_webhook_waits_until_its_user_has_the_factor_that_is_required(world, settings):
    settings.VERTIPORT_WEBHOOKS_PRIVATE = True
    add_webhook(world.owner, "http://127.0.0.1/events", now=world.now)
    require_factor(world)
    assert not due_webhooks(world.now)
    with_factor(world.owner)
    assert due_webhooks(world.now).get() == Webhook.objects.get()


def test_the_last_factor_stays_while_one_is_required_and_nobody_removes_anothers(world):
    client, _ = with_factor(world.owner)
    require_factor(world)
    address = f"{FACTORS}{Authenticator.objects.get(type='totp').pk}/remove/"
    assert "Add another before" in client.post(address, follow=True).text
    assert with_factor(world.teammate)[0].post(address).status_code == 404
    assert Authenticator.objects.filter(user=world.owner).count() == 2


def test_new_recovery_codes_void_the_old_and_shut_out_whoever_else_used_one(world):
    _, app = with_factor(world.owner)
    here, thief = with_password(world.owner), with_password(world.owner)
    show(here, app.recovery[0]), show(thief, app.recovery[1])
    codes = here.post(f"{FACTORS}codes/").context["codes"]
    assert (is_in(here), is_in(thief)) == (True, False)
    assert [show(thief, code).status_code for code in (app.recovery[2], codes[0])] == [200, 302]


def test_a_browser_left_open_cannot_change_how_its_user_signs_in(world, clock):
    (guarded, app), plain = with_factor(world.owner), with_password(world.teammate)
    clock.shift(timedelta(minutes=16))
    for page in (f"{FACTORS}app/", f"{FACTORS}passkey/", f"{FACTORS}codes/", "/account/email/"):
        assert guarded.post(page).url == f"{VERIFY}?next={page}"
        assert ends_at(plain, page) == "/account/sign-in/"
    show(guarded, app.code())
    assert guarded.get("/account/email/").status_code == 200


def test_one_can_sign_out_half_way(world):
    with_factor(world.owner)
    client = with_password(world.owner)
    client.post("/account/sign-out/")
    assert ends_at(client) == "/account/sign-in/"


def test_the_host_resets_the_factor_of_the_only_administrator(world):
    client, _ = with_factor(world.administrator)
    _, secret = create_token(world.administrator, "t", now=world.now)
    address = f"/administration/accounts/users/{world.administrator.pk}/reset-second-factor/"
    assert "under Your account" in client.post(address, follow=True).text
    call_command("reset_second_factor", "Administrator")
    assert (is_in(client), works(secret), is_in(with_password(world.administrator))) == (False, False, True)
    for name, cause in (("administrator", "has no second factor"), ("nobody", "There is no user")):
        with pytest.raises(CommandError, match=cause):
            call_command("reset_second_factor", name)
