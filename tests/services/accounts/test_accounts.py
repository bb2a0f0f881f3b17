import pytest
from django.core.management import call_command

from auctions.models import Notice, Role, User
from auctions.services.accounts import users
from auctions.services.errors import RefusedError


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


def test_an_operator_is_told_when_the_administrator_could_sign_in_as_its_user(world):
    def change(fields, **more):
        users.save_user(world.administrator, world.owner.pk, fields, now=world.now, **more)
        return Notice.objects.filter(operator=world.alto, kind="account").count()

    assert change({"first_name": "A"}) == 0
    assert change({"email": "other@example.org"}) == 1
    assert change({}, password="a new long password") == 2
