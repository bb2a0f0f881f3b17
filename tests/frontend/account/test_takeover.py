"""Each way by which an administrator might become an operator, while operators need a second factor."""

from datetime import timedelta
from types import SimpleNamespace

import pytest

from auctions.models import Change, Notice, User
from auctions.services.journal import notify
from auctions.services.mail import send_notices
from tests.api.conftest import Api
from tests.factors import ends_at, is_in, require_factor, set_up_app, told, with_factor, with_password

KNOWN = "the administrator knows this"
HELD = "/account/held/"
MOLE = SimpleNamespace(username="mole")


@pytest.fixture
def alto(world, lead):
    """The lead's browser. The lead has a factor, and `teammate` has yet to set one up."""
    require_factor(world)
    return with_factor(lead)[0]


@pytest.fixture
def administrator(world, alto):
    return Api(world.administrator, world.now)


def add_mole(administrator, **more):
    body = {"username": "mole", "role": "operator", "operator": "ALTO", "password": KNOWN}
    return administrator.post("users/", body | more, 201)


def by_new_user(world, administrator):
    add_mole(administrator, is_lead=True)
    return MOLE


def by_password(world, administrator):
    administrator.patch(f"users/{world.teammate.pk}/", {"password": KNOWN})
    return world.teammate


def by_password_and_reset(world, administrator):
    administrator.patch(f"users/{world.owner.pk}/", {"password": KNOWN})
    assert ends_at(with_password(world.owner, KNOWN)) == "/account/verify/"
    administrator.post(f"users/{world.owner.pk}/reset-second-factor/")
    return world.owner


def by_reset_and_password(world, administrator):
    administrator.post(f"users/{world.owner.pk}/reset-second-factor/")
    administrator.patch(f"users/{world.owner.pk}/", {"password": KNOWN})
    return world.owner


def by_an_old_inactive_user(world, administrator):
    mole = add_mole(administrator, is_active=False)
    administrator.patch(f"users/{mole['id']}/", {"is_active": True})
    return MOLE


def by_ending_the_rule(world, administrator):
    administrator.patch("market/settings/", {"operators_need_factor": False})
    return by_password(world, administrator)


def by_removing_everyone_first(world, administrator):
    for user in (world.owner, world.teammate):
        administrator.patch(f"users/{user.pk}/", {"is_active": False})
    return by_new_user(world, administrator)


@pytest.mark.parametrize(
    "way",
    [
        *(by_new_user, by_password, by_password_and_reset, by_reset_and_password),
        *(by_an_old_inactive_user, by_ending_the_rule, by_removing_everyone_first),
    ],
)
def test_each_way_in_is_announced_and_takes_a_day(world, administrator, clock, way):
    user = way(world, administrator)
    assert "The account is on hold until" in told(world.alto)[-1]
    assert Change.objects.filter(action="user held", subject=user.username).exists()
    clock.shift(timedelta(hours=23, minutes=59))
    client = with_password(user, KNOWN)
    assert {ends_at(client, page) for page in ("/desk/", "/account/factors/app/")} == {HELD}
    assert not is_in(client)
    clock.shift(timedelta(minutes=1))
    assert ends_at(client) != HELD


def test_a_role_an_operator_and_an_address_cannot_be_changed_nor_a_hold_lifted(world, administrator):
    mole = add_mole(administrator)
    for user_id, change in (
        (world.administrator.pk, {"role": "operator", "operator": "ALTO"}),
        (world.rival.pk, {"operator": "ALTO"}),
        (world.teammate.pk, {"email": "administrator@example.org"}),
        (mole["id"], {"held_until": None}),
    ):
        before = list(User.objects.values())
        administrator.patch(f"users/{user_id}/", change, 400)
        assert list(User.objects.values()) == before
    administrator.post(f"colleagues/{mole['id']}/let-in/", status=403)
    administrator.patch(
        "market/settings/", {"operators_need_factor": False, "factor_needed_until": None}, 400
    )


def test_a_lead_lets_a_real_colleague_in_at_once_or_removes_a_false_one(world, alto, administrator):
    mole = add_mole(administrator)
    by_password(world, administrator)
    alto.post(f"/account/colleagues/{mole['id']}/remove/")
    alto.post(f"/account/colleagues/{world.teammate.pk}/let-in/")
    assert not User.objects.get(username="mole").is_active
    client = with_password(world.teammate, KNOWN)
    set_up_app(client)
    assert is_in(client)


def test_every_change_to_an_operators_user_is_told(world, administrator):
    before = len(told(world.alto))
    for change in ({"is_lead": False}, {"read_only": True}, {"username": "boss"}, {"is_active": False}):
        administrator.patch(f"users/{world.owner.pk}/", change)
    assert len(told(world.alto)) == before + 4


def test_the_rule_ends_a_day_after_it_is_turned_off_and_every_operator_is_told(world, alto, clock):
    require_factor(world, on=False)
    assert all("has ended the rule" in told(operator)[-1] for operator in (world.alto, world.breeze))
    clock.shift(timedelta(hours=23))
    require_factor(world)
    require_factor(world, on=False)
    clock.shift(timedelta(hours=23))
    assert not is_in(with_password(world.rival))
    clock.shift(timedelta(hours=1))
    assert is_in(with_password(world.rival))


def test_an_operator_that_nobody_has_entered_gets_its_first_user_at_once(world, administrator):
    assert add_mole(administrator, operator="BREEZE")["held_until"] is None


def test_an_account_on_hold_is_mailed_only_the_notices_about_accounts(world, administrator, mail):
    add_mole(administrator, email="mole@example.org")
    notify([Notice(operator=world.alto, kind=Notice.Kind.ACTION, text="About a trip.")], now=world.now)
    send_notices()
    assert ["mole@example.org" in message.to for message in mail] == [True, False]


def test_without_the_rule_nothing_waits_and_the_operator_is_still_told(world, lead):
    with_password(lead)
    by_password(world, Api(world.administrator, world.now))
    assert is_in(with_password(world.teammate, KNOWN))
    assert "set the password of teammate" in told(world.alto)[-1]
