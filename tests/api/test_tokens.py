from datetime import datetime, timedelta

import pytest
import time_machine
from django.core import serializers
from django.test import Client

from auctions.models import ApiToken, Change, IdempotentRequest
from auctions.services.accounts import tokens
from auctions.services.errors import RefusedError


def status_with(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"}).get("/api/v1/me/").status_code


def test_a_secret_is_shown_once_and_stored_nowhere(owner):
    made = owner.post("tokens/", {"name": "Dispatch"}, 201, key="k")
    assert status_with(made["secret"]) == 200
    assert owner.post("tokens/", {"name": "Dispatch"}, 201, key="k") == {**made, "secret": None}
    assert owner.rows("tokens/")[0] == made["token"]
    for model in (ApiToken, IdempotentRequest, Change):
        assert made["secret"][4:] not in serializers.serialize("json", model.objects.all())


@pytest.mark.parametrize("secret", ["", "vpx_unknown", "é"])
def test_an_unknown_token_is_refused(db, secret):
    assert status_with(secret) == 401


def test_a_token_expires_and_cannot_make_one_that_lasts_longer(owner):
    made = owner.post("tokens/", {"name": "Longer", "days": 365}, 201)
    ends = owner.token.expires_at
    assert datetime.fromisoformat(made["token"]["expires_at"]) == ends
    with time_machine.travel(ends - timedelta(seconds=1), tick=False):
        assert status_with(owner.secret) == 200
    with time_machine.travel(ends, tick=False):
        assert status_with(owner.secret) == status_with(made["secret"]) == 401


def test_only_its_user_revokes_a_token(world, api, owner):
    api(world.teammate).delete(f"tokens/{owner.token.pk}/", 404)
    owner.delete(f"tokens/{owner.token.pk}/")
    assert status_with(owner.secret) == 401


def test_tokens_die_with_a_deactivated_user_and_stay_dead(world, owner, administrator):
    for active in (False, True):
        administrator.patch(f"users/{world.owner.pk}/", {"is_active": active})
        assert status_with(owner.secret) == 401


def test_a_user_has_a_limited_number(world, owner, monkeypatch):
    monkeypatch.setattr(tokens, "MAX_TOKENS", 1)
    with pytest.raises(RefusedError, match="Revoke one"):
        tokens.create_token(world.owner, "Second", now=world.now)


def test_a_browser_session_works_and_its_writes_need_the_csrf_token(world):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(world.owner, backend="django.contrib.auth.backends.ModelBackend")
    assert browser.get("/api/v1/me/").json()["operator"] == "ALTO"
    write = {"path": "/api/v1/tokens/", "data": {"name": "x"}, "content_type": "application/json"}
    refused = browser.post(**write)
    assert (refused.status_code, refused.json()["code"]) == (403, "forbidden")
    browser.get("/api/v1/docs/")
    csrf = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    assert browser.post(**write, headers=csrf).status_code == 201
    sheet = browser.get("/api/v1/sheets/fleet/").content
    assert browser.post("/api/v1/sheets/fleet/", sheet, "text/csv", headers=csrf).status_code == 200


def test_the_page_makes_and_revokes_tokens(world, client_for):
    client = client_for(world.owner)
    assert client.post("/account/tokens/", {"name": "x", "days": 366}).context["form"].errors.keys() == {
        "days"
    }
    made = client.post("/account/tokens/", {"name": "<b>x</b>", "days": 7})
    secret, revoke = made.context["secret"], f"/account/tokens/{made.context['new'].pk}/revoke/"
    assert secret in made.text
    assert "no-store" in made["Cache-Control"]
    later = client.get("/account/tokens/").text
    assert "&lt;b&gt;x" in later
    assert secret not in later
    assert client_for(world.teammate).post(revoke).status_code == 404
    assert client.get(revoke).status_code == 405
    assert status_with(secret) == 200
    client.post(revoke)
    assert status_with(secret) == 401
