"""What holds for every operation: strict input, one shape of error, and paging."""

import json
from datetime import datetime

import pytest
from django.db import OperationalError

from auctions.api import parsers
from auctions.models import Menu


def places(error):
    assert set(error) == {"code", "message", "problems"}
    return [problem["place"] for problem in error["problems"]]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(
            ("bid", bad)
            for bad in ("-1", "1.005", "1e3", "NaN", "1,5", "١٢", " 1", "10000000.01", True, None, [1])
        ),
        ("legs", []),
        ("legs", {}),
        ("price", "1"),
    ],
)
def test_a_bad_route_is_refused_at_its_place(world, owner, menu, field, value):
    body = menu()
    body["routes"][0][field] = value
    assert places(owner.post(f"rounds/{world.round.pk}/menus/", body, 400)) == [f"routes[0].{field}"]
    assert not Menu.objects.exists()


@pytest.mark.parametrize("time", ["2027-03-01T09:30:00", "2027-03-01", "0001-01-01T00:00+14:00", "09:30", 5])
def test_a_time_needs_a_date_and_an_offset(world, owner, menu, time):
    body = menu()
    body["routes"][0]["legs"][0]["departs_at"] = time
    refusal = owner.post(f"rounds/{world.round.pk}/menus/", body, 400)
    assert places(refusal) == ["routes[0].legs[0].departs_at"]


def test_a_number_is_read_exactly_and_times_are_shown_in_the_markets_zone(world, owner, menu):
    path, text = f"rounds/{world.round.pk}/menus/", json.dumps(menu(bid=1))
    owner.post(path, text.replace('"bid": 1', '"bid": 0.10000000000000001'), 400)
    (route,) = owner.post(path, text.replace('"bid": 1', '"bid": 9999999.99'), 201)["routes"]
    assert route["bid"] == "9999999.99"
    departs = datetime.fromisoformat(route["legs"][0]["departs_at"])
    assert departs.utcoffset() == departs.astimezone(world.round.zone).utcoffset()


@pytest.mark.parametrize(
    "body",
    [
        {"paused": "true"},
        {"paused": 1},
        {"slot_minutes": "5"},
        {"horizon_slots": True},
        {"horizon_slots": 10**30},
        {"name": 5},
        {"name": "a\0b"},
        {"name": "\ud800"},
        {"pricing": ["status-quo"]},
        {"revision": 3},
    ],
)
def test_values_of_another_type_and_unknown_fields_are_refused(administrator, body):
    assert set(places(administrator.patch("market/settings/", body, 400))) == set(body)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[]", "Give an object"),
        ("null", "Give an object"),
        ('{"name": "a", "name": "b"}', "given twice"),
        ('{"\\ud800": 1}', "no such field"),
        ('{"congestion_weight": 1e999999}', "digits"),
        ("[" * 5000, "nested deeper"),
        ("[" + "0," * 300_000 + "0]", "200,000 values"),
    ],
    ids=lambda value: value[:20],
)
def test_a_body_that_cannot_be_used_says_why(administrator, text, cause):
    assert cause in administrator.patch("market/settings/", text, 400)["message"]


def test_only_the_first_problems_are_listed(world, owner, menu):
    body = menu()
    body["routes"] = [
        {"bid": "1", "legs": [{"destination": "QUAY", "crossings": [{"sector": 1}] * 30}] * 20}
    ] * 5
    found = places(owner.post(f"rounds/{world.round.pk}/menus/", body, 400))
    assert (len(found), found[-1]) == (50, "routes[0].legs[1].crossings[19].sector")


def test_an_action_takes_no_stray_fields_or_parameters(world, administrator):
    path = f"rounds/{world.open().pk}/"
    assert places(administrator.post(path + "close/", {"dry_run": True}, 400)) == ["dry_run"]
    assert places(administrator.post(path + "close/?preview=true", "", 400)) == ["preview"]
    assert administrator.get(path)["status"] == "open"


@pytest.mark.parametrize(
    ("method", "path", "options", "status", "code"),
    [
        ("GET", "nothing/here/", {}, 404, "not_found"),
        ("POST", "rounds", {}, 404, "not_found"),
        ("GET", f"rounds/{10**30}/", {}, 404, "not_found"),
        ("GET", "rounds/?page=2", {}, 404, "not_found"),
        ("GET", "rounds/?status=open&status=closed", {}, 400, "invalid"),
        ("GET", "rounds/?" + "a=1&" * 2000, {}, 400, "invalid"),
        ("GET", "days/2027-02-30/replay/", {}, 400, "invalid"),
        ("PUT", "rounds/", {}, 405, "method_not_allowed"),
        ("POST", "schema/", {}, 405, "method_not_allowed"),
        ("GET", "users/", {}, 403, "forbidden"),
        ("POST", "tokens/", {"body": "name=x", "content_type": "text/plain"}, 415, "unsupported_media_type"),
        ("POST", "tokens/", {"body": " " * (parsers.MAX_JSON_BYTES + 1)}, 413, "too_large"),
        ("POST", "", {}, 404, "not_found"),
        ("OPTIONS", "rounds/", {}, 405, "method_not_allowed"),
        ("POST", "sheets/fleet/", {}, 400, "invalid"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_have_one_shape(owner, method, path, options, status, code):
    response = owner.send(method, path, **options)
    assert (response.status_code, response["Content-Type"]) == (status, "application/json")
    error = response.json()
    assert (set(error), error["code"]) == ({"code", "message", "problems"}, code)
    assert error["message"]


def test_a_body_that_the_site_refuses_unread_has_that_shape(owner):
    response = owner.client.post("/api/v1/tokens/", "{}", "application/json", CONTENT_LENGTH=str(2**30))
    assert (response.status_code, places(response.json())) == (413, [])


@pytest.mark.parametrize(("error", "status"), [(KeyError("a bid"), 500), (OperationalError("a bid"), 503)])
def test_a_failure_has_that_shape_and_quotes_nothing(owner, monkeypatch, error, status):
    def fail(viewer):
        raise error

    monkeypatch.setattr("auctions.api.resources.money.ledger.ledger", fail)
    owner.client.raise_request_exception = False
    body = owner.get("ledger/", status)
    assert places(body) == []
    assert "a bid" not in body["message"]


def test_lists_are_paged(administrator):
    first = administrator.get("aircraft/?page_size=3")
    second = administrator.get(first["next"].partition("/api/v1/")[2])
    assert (first["count"], second["next"]) == (4, None)
    assert [row["registration"] for row in first["results"] + second["results"]] == ["A1", "A2", "B1", "B2"]
    assert places(administrator.get("aircraft/?page_size=1001", 400)) == ["page_size"]
    newest, before = administrator.rows("log/?page_size=2")
    assert administrator.rows(f"log/?after={before['id']}") == [newest]


def test_a_body_in_the_western_code_page_is_read_as_the_release_read_it(administrator):
    assert (
        administrator.patch("market/settings/", '{"name": "Orléans"}'.encode("cp1252"))["name"] == "Orléans"
    )
