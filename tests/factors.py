"""An authenticator app for tests, and the steps of signing in with it."""

import base64
import re
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from auctions.models import Notice
from auctions.services.market.configuration import update_market
from tests.world import PASSWORD


class App:
    """It works its codes out with another library than the one that checks them."""

    def __init__(self, key):
        self.totp = TOTP(base64.b32decode(key.replace(" ", "")), 6, SHA1(), 30)

    def code(self, seconds=0):
        return self.totp.generate(time.time() + seconds).decode()


def with_password(user, password=PASSWORD):
    client = Client()
    answer = client.post("/account/sign-in/", {"username": user.username, "password": password})
    assert answer.status_code == 302
    return client


def set_up_app(client):
    """Returns the app, with the `recovery` codes that were shown."""
    app = App(re.search(r'id="key">(.*?)<', client.get("/account/factors/app/").text)[1])
    # The last code that still counts, which leaves the present one and the next for signing in.
    page = client.post("/account/factors/app/", {"code": app.code(-30)})
    assert not page.context or "form" not in page.context, page.context["form"].errors
    app.recovery = re.findall(r"\b\d{8}(?=\n)", page.text)
    return app


def with_factor(user):
    client = with_password(user)
    return client, set_up_app(client)


def ends_at(client, path="/account/"):
    return client.get(path, follow=True).request["PATH_INFO"]


def is_in(client):
    page, api = ends_at(client) == "/account/", client.get("/api/v1/me/").status_code == 200
    assert page == api
    return page


def require_factor(world, role="operator", *, on=True):
    update_market(world.administrator, {f"{role}s_need_factor": on}, now=world.now)


def told(operator):
    return list(
        Notice.objects.filter(operator=operator, kind="account").order_by("pk").values_list("text", flat=True)
    )
