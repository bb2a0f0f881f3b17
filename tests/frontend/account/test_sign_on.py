"""Single sign-on, against a provider on loopback."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from auctions.models import User
from auctions.services.accounts.users import save_user
from tests.factors import ends_at, is_in, require_factor, told, with_factor, with_password
from vertiport_site import environment

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:(authlib|oidc_provider_mock)")

OWNER = {"email": "Owner@example.org", "email_verified": True}


@pytest.fixture(scope="module")
def issuer():
    from oidc_provider_mock import run_server_in_thread

    with run_server_in_thread() as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture(autouse=True)
def provider(issuer, settings, world, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider's own demand for https
    settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = issuer, "market", "secret"
    settings.OIDC_NAME = "City ID"
    User.objects.filter(username="owner").update(email_confirmed=True)


def consent(client, claims, subject="ada", start="/account/sso/?next=/account/", action="allow"):
    """Returns the address to which the provider sends the browser back."""
    there = client.get(start).url
    requests.put(f"http://{urlsplit(there).netloc}/users/{subject}", json=claims).raise_for_status()
    return requests.post(there, {"sub": subject, "action": action}, allow_redirects=False).headers["Location"]


def sign_on(claims, client=None, **how):
    client = client or Client()
    client.page = client.get(consent(client, claims, **how), follow=True)
    return client


def connect(client, subject="ada"):
    start = re.search(r'href="(/account/sso/connect/.*?)"', client.get("/account/").text)[1]
    return sign_on({}, client, subject=subject, start=start)


def name(client):
    return client.get("/api/v1/me/").json().get("username")


def test_an_address_that_both_sides_have_verified_links_and_then_the_subject_decides(world):
    assert "Sign in with City ID" in Client().get("/account/sign-in/").text
    assert {"state", "code_challenge"} <= parse_qs(urlsplit(Client().get("/account/sso/").url).query).keys()
    assert name(sign_on(OWNER)) == "owner"
    assert told(world.alto) == ["owner has connected City ID, as a way to sign in."]
    User.objects.update(email_confirmed=True)
    assert name(sign_on({"email": "rival@example.org", "email_verified": True})) == "owner"
    assert name(sign_on(OWNER, subject="heir-to-the-address")) is None
    assert is_in(with_password(world.owner))


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        (OWNER | {"email_verified": False}, "has not verified"),
        (OWNER | {"email_verified": "false"}, "has not verified"),
        ({"email": OWNER["email"]}, "has not verified"),
        ({"email_verified": True}, "has not verified"),
        (OWNER | {"email": "rival@example.org"}, "No account here has confirmed"),
        (OWNER | {"email": "new@example.org"}, "No account here has confirmed"),
    ],
)
def test_no_account_is_linked_or_made_on_an_unverified_address(claims, cause):
    before = list(User.objects.values())
    client = sign_on(claims)
    assert (cause in client.page.text, name(client)) == (True, None)
    assert list(User.objects.values()) == before


def test_an_address_that_two_accounts_share_opens_neither():
    User.objects.update(email="owner@example.org", email_confirmed=True)
    assert "does not stand for you alone" in sign_on(OWNER).page.text


def test_a_user_who_is_signed_in_connects_with_no_address_and_can_disconnect(world):
    client = with_password(world.rival)
    assert client.get("/account/sso/connect/?key=guessed").status_code == 403
    connect(client)
    assert name(sign_on({})) == "rival"
    assert "another account here already" in connect(with_password(world.teammate)).page.text
    client.post("/account/sso/disconnect/")
    assert name(sign_on({})) is None


def test_it_is_no_way_round_a_second_factor(world):
    require_factor(world)
    assert ends_at(sign_on(OWNER)) == "/account/factors/"
    _, app = with_factor(world.owner)
    client = sign_on(OWNER)
    assert (ends_at(client), is_in(client)) == ("/account/verify/", False)
    client.post("/account/verify/", {"code": app.code()})
    assert name(client) == "owner"


def test_the_link_ends_with_the_users_access_and_holds_for_one_issuer(world, settings, issuer):
    connect(with_password(world.rival))
    settings.OIDC_ISSUER = issuer.replace("localhost", "127.0.0.1")
    assert name(sign_on({})) is None
    settings.OIDC_ISSUER = issuer
    for user in (world.rival, world.owner):
        save_user(None, user.pk, {"is_active": False}, now=world.now)
    save_user(None, world.rival.pk, {"is_active": True}, now=world.now)
    assert name(sign_on(OWNER)) is None


def test_the_way_back_works_once_and_only_in_the_browser_that_set_out():
    client, other = Client(), Client()
    back = consent(client, OWNER)
    assert "did not work" in other.get(back, follow=True).text
    client.get(back)
    assert (name(client), name(other)) == ("owner", None)
    assert "did not work" in client.get(back, follow=True).text


def test_a_provider_that_refuses_or_is_not_there_leaves_the_password(settings, issuer, caplog):
    assert "did not work" in sign_on(OWNER, action="deny").page.text
    settings.OIDC_ISSUER = f"{issuer}/nowhere"
    assert "use your password" in Client().get("/account/sso/", follow=True).text
    assert "Single sign-on failed: HTTPError" in caplog.text
    settings.OIDC_ISSUER = ""
    assert Client().get("/account/sso/").status_code == 404


@pytest.mark.parametrize(
    ("address", "secret", "cause"),
    [("https://id.example.org", "", "Set all of"), ("http://id.example.org", "s", "must start with https")],
)
def test_half_a_setting_or_a_provider_without_tls_is_refused(monkeypatch, address, secret, cause):
    for variable, value in (("ISSUER", address), ("CLIENT_ID", "market"), ("CLIENT_SECRET", secret)):
        monkeypatch.setenv(f"OIDC_{variable}", value)
    with pytest.raises(ImproperlyConfigured, match=cause):
        environment.sign_on()
