"""Names and codes that differ only by letter case, spacing or Unicode form are one name."""

import pytest
from django.core.exceptions import ValidationError
from django.test import Client

from auctions.formats.errors import FormatError
from auctions.formats.sheets.words import Names
from auctions.models import Operator, Role, Sector, User, Vertiport
from auctions.selectors.spelling import stored_code
from auctions.services.accounts.users import save_operator, save_user
from auctions.services.errors import RefusedError
from auctions.services.network.editing import save_place
from tests.api.conftest import Api
from tests.world import PASSWORD

SPOT = {"latitude": 37.7, "longitude": -122.3}
TWINS = ["CAFÉ NORD", "Cafe\u0301 Nord", "Café  Nord", "CaféNord", "Café\xa0No\u200brd", "\uff23afé Nord"]


def test_no_place_or_operator_may_be_anothers_twin(world):
    savers = [
        lambda code, name: save_place(None, Vertiport, f"V{code}", SPOT | {"name": name}, now=world.now),
        lambda code, name: save_place(None, Sector, f"S{code}", SPOT | {"name": name}, now=world.now),
        lambda code, name: save_operator(None, code, {"name": name}, now=world.now),
    ]
    for save in savers:
        save("1", "Café Nord")
        for twin in TWINS:
            with pytest.raises(RefusedError, match=r"^name: This name is taken"):
                save("2", twin)
        assert save("1", TWINS[0]).name == TWINS[0]


def test_nor_may_a_code_a_registration_or_a_username(world):
    with pytest.raises(RefusedError, match="This code is taken"):
        save_operator(None, "alto", {"name": "Other"}, now=world.now)
    with pytest.raises(RefusedError, match="already has this registration"):
        world.add_aircraft(world.breeze, None, "a1")
    with pytest.raises(RefusedError, match="This username is taken"):
        world.add_user("Owner", Role.REGULATOR)
    with pytest.raises(ValidationError, match="This username is taken"):
        User.objects.create_superuser(username="OWNER")


def test_stored_twins_can_be_edited_and_are_told_apart_by_exact_codes(world):
    Vertiport.objects.filter(code="QUAY").update(name="Pi er")
    Operator.objects.create(code="Alto", name="Al to")
    twin = User.objects.create_user("Owner", role=Role.REGULATOR)
    assert save_place(None, Vertiport, "QUAY", {"stands": 3}, now=world.now).name == "Pi er"
    assert save_operator(None, "Alto", {"weight": 2}, now=world.now).name == "Al to"
    assert save_user(None, twin.pk, {"email": "a@example.org"}, now=world.now).username == "Owner"
    assert [stored_code(code, Operator) for code in ("ALTO", "Alto", "breeze")] == ["ALTO", "Alto", "BREEZE"]
    with pytest.raises(FormatError, match="alto is ambiguous; write one of the codes ALTO, Alto"):
        stored_code("alto", Operator)


def test_a_sheet_never_guesses_between_places():
    names = Names("vertiport", {"C1": "Café", "C2": "Cafe\u0301", "ROOF": "Tower", "R2": "Roof", "X": "C1"})
    assert [names.code(text) for text in ("ROOF", "Roof", "C1", "c2", " TO WER")] == [
        "ROOF",
        "R2",
        "C1",
        "C2",
        "ROOF",
    ]
    for text in ("Café", "roof"):
        with pytest.raises(FormatError, match="is ambiguous; write one of the codes"):
            names.code(text)
    assert [names.name(code) for code in ("C1", "R2", "X")] == ["C1", "Roof", "X"]


def test_the_api_takes_a_code_in_any_letter_case(world):
    api, round = Api(world.owner, world.now), world.open()
    leg = {
        "destination": "quay",
        "departs_at": round.grid.time(1).isoformat(),
        "crossings": [{"sector": "narrows"}],
    }
    menu = {"aircraft": "a1", "origin": "pier", "routes": [{"bid": "5", "legs": [leg]}]}
    assert api.post(f"rounds/{round.pk}/menus/", menu, 201)["routes"][0]["legs"][0]["destination"] == "QUAY"
    assert api.get(f"rounds/{round.pk}/menus/a1/")["aircraft"] == "A1"
    assert api.get("vertiports/pier/")["code"] == "PIER"
    assert len(api.rows("aircraft/?operator=alto")) == 2
    api.get("aircraft/b1/", 404)


def signs_in_as(username, password=PASSWORD):
    client = Client()
    client.post("/account/sign-in/", {"username": username, "password": password})
    return int(client.session.get("_auth_user_id", 0))


def test_a_username_is_typed_in_any_case_unless_it_has_a_twin(world):
    assert signs_in_as("OWNER") == world.owner.pk
    User.objects.filter(pk=world.rival.pk).update(username="Owner")
    assert [signs_in_as(name) for name in ("owner", "Owner", "OWNER")] == [world.owner.pk, world.rival.pk, 0]


def test_other_spellings_give_no_more_guesses_at_a_password(world):
    for name in ("Owner", "oWner", "owNer", "ownEr", "owneR"):
        signs_in_as(name, "wrong")
    assert not signs_in_as("owner")
