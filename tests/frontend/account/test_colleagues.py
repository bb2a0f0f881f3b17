from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from auctions.models import User
from auctions.services.accounts import colleagues
from auctions.services.mail import send_notices
from tests.api.conftest import Api
from tests.factors import ends_at, is_in, require_factor, told, with_factor

PAGE = "/account/colleagues/"
NEW = "another long password"


def invite(client, **fields):
    return client.post(PAGE, {"username": "ada", "rights": "member", **fields})


def join(link, password=NEW):
    client = Client()
    client.page = client.post(link, {"new_password1": password, "new_password2": password})
    return client


def test_an_invited_colleague_chooses_a_password_and_is_in(world, lead, client_for, mail):
    link = invite(client_for(lead), email="ada@example.org", rights="read-only").context["link"]
    assert (mail[0].to, urlsplit(link).query in mail[0].body) == (["ada@example.org"], True)
    send_notices()
    assert "ada@example.org" not in mail[1].to
    assert told(world.alto) == ["owner has invited ada, who can read your bids."]
    assert "too short" in join(link, "short").page.text
    assert is_in(join(link))
    ada = User.objects.get(username="ada")
    # The lead has seen the link, so it shows nothing about the address.
    assert (ada.operator, ada.read_only, ada.email_confirmed) == (world.alto, True, False)
    assert "has been used" in join(link, "a thief's password").page.text


def test_a_new_colleague_sets_up_the_factor_that_is_required(world, lead):
    require_factor(world)
    assert ends_at(join(invite(with_factor(lead)[0]).context["link"])) == "/account/factors/"


@pytest.mark.parametrize("end", ["week", "new link", "removed", "lead demoted", "altered"])
def test_a_link_dies(world, lead, client_for, clock, end):
    client = client_for(lead)
    link = invite(client).context["link"]
    ada = User.objects.get(username="ada")
    match end:
        case "week":
            clock.shift(timedelta(days=7))
        case "new link":
            assert "Join Alto" in Client().get(client.post(f"{PAGE}{ada.pk}/invite/").context["link"]).text
        case "removed":
            client.post(f"{PAGE}{ada.pk}/remove/")
        case "lead demoted":
            User.objects.update(is_lead=False)
        case "altered":
            link += "x"
    assert "has been used" in join(link).page.text


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"username": "RIVAL"}, "username"),
        ({"username": "a b"}, "username"),
        ({"email": "x"}, "email"),
        ({"rights": "x"}, "rights"),
    ],
)
def test_a_bad_invitation_names_its_field_and_stores_nothing(world, lead, client_for, fields, place):
    before = User.objects.count()
    assert list(invite(client_for(lead), **fields).context["form"].errors) == [place]
    assert User.objects.count() == before


def test_removal_ends_sessions_and_tokens(world, lead, client_for):
    browser, program = client_for(world.teammate), Api(world.teammate, world.now)
    Api(lead, world.now).delete(f"colleagues/{world.teammate.pk}/")
    assert not is_in(browser)
    program.get("me/", 401)


def test_only_a_lead_acts_and_only_on_others_at_its_own_operator(world, lead, client_for):
    before = list(User.objects.values("username", "is_active", "is_lead", "read_only", "access_version"))
    for actor, target, status in (
        (world.teammate, lead, 403),
        (lead, world.rival, 404),
        (lead, world.administrator, 404),
        (lead, lead, 400),
    ):
        api, client, path = Api(actor, world.now), client_for(actor), f"colleagues/{target.pk}/"
        api.patch(path, {"read_only": True}, status)
        api.delete(path, status)
        api.post(f"{path}invite/", status=status)
        api.post(f"{path}let-in/", status=status)
        answer = client.post(f"/account/{path}rights/", {"rights": "read-only"})
        assert answer.status_code == (302 if status == 400 else status)
    assert invite(client_for(world.teammate)).status_code == 403
    assert list(User.objects.values(*before[0])) == before
    assert [row["username"] for row in Api(world.rival, world.now).rows("colleagues/")] == ["rival"]


def test_a_lead_gets_no_link_into_an_account_that_is_in_use(world, lead):
    Api(lead, world.now).post(f"colleagues/{world.teammate.pk}/invite/", status=409)


def test_of_two_leads_who_remove_each_other_one_stays(world, lead):
    second = colleagues.set_rights(lead, world.teammate.pk, {"is_lead": True}, now=world.now)
    colleagues.remove(lead, second.pk, now=world.now)
    with pytest.raises(PermissionDenied):
        colleagues.remove(second, lead.pk, now=world.now)


def test_the_api_shows_a_link_once_and_gives_no_other_role(world, lead):
    api = Api(lead, world.now)
    api.post("colleagues/", {"username": "ada", "role": "administrator"}, 400)
    api.post("colleagues/", {"username": "ada", "is_lead": True, "read_only": True}, 400)
    first, again = (api.post("colleagues/", {"username": "ada"}, 201, key="k") for _ in range(2))
    assert (first["user"]["invited"], first["mailed"], again["secret"]) == (True, False, None)
    assert is_in(join(first["secret"]))


def test_the_administrators_form_keeps_rights_that_it_was_not_asked_to_change(world, client_for):
    client, page = client_for(world.administrator), f"/administration/accounts/users/{world.owner.pk}/"
    fields, rights = {"username": "owner", "email": world.owner.email}, []
    for more in (
        {"rights": "read-only", "initial-rights": "member"},
        {},
        {"rights": "member", "initial-rights": "member"},
    ):
        assert client.post(page, fields | more).status_code == 302
        rights.append(User.objects.get(username="owner").read_only)
    assert rights == [True, True, True]
