import pytest
from django.contrib.auth import authenticate

from auctions.formats.case_file import write_case
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Round
from auctions.services.rounds import clearing, lifecycle


def test_settings_change_one_at_a_time_and_are_logged(world, owner, administrator):
    changed = administrator.patch("market/settings/", {"congestion_weight": "0.50", "paused": False})
    assert (changed["congestion_weight"], changed["paused"], changed["horizon_slots"]) == ("0.5", False, 12)
    entry = administrator.rows("log/?action=market changed&actor=administrator")[0]
    assert entry["after"] == {"congestion_weight": "0.5", "paused": False}
    assert (
        administrator.patch("market/settings/", {"time_zone": "Mars"}, 400)["problems"][0]["place"]
        == "time_zone"
    )
    cleared = world.contest()
    state = owner.get("market/")
    assert (state["settings"], state["open_round"]) == (changed, None)
    assert state["chain_head"] == {"round": cleared.pk, "digest": cleared.digest}


@pytest.mark.parametrize(
    ("path", "capacity", "table"),
    [("vertiports/", "stands", "stand_congestion"), ("sectors/", "traffic", "congestion")],
)
def test_a_place_is_added_changed_and_removed(owner, administrator, path, capacity, table):
    place = {
        "code": "NEW",
        "name": "New",
        "latitude": 37.5,
        "longitude": -122,
        capacity: 3,
        table: ["0", "1.5"],
    }
    added = administrator.post(path, place, 201)
    assert place.items() <= added.items()
    administrator.post(path, place | {"name": "Other"}, 409)
    administrator.patch(path + "NEW/", {"code": "OTHER"}, 400)
    administrator.patch(path + "NEW/", {table: [0, 5, 6]}, 400)
    administrator.patch(path + "NONE/", {"name": "None", "latitude": 0, "longitude": 0}, 404)
    assert administrator.patch(path + "NEW/", {capacity: None}) == added | {capacity: None}
    assert owner.get(path + "NEW/") in owner.rows(path)
    administrator.delete(path + "NEW/")
    owner.get(path + "NEW/", 404)


def test_a_congestion_shape_is_fitted_to_each_place(administrator):
    curve = {"resource": "stand", "places": ["QUAY"], "shape": "quadratic", "cost": "0.5"}
    administrator.post("market/congestion/", curve, 204)
    assert administrator.get("vertiports/QUAY/")["stand_congestion"] == ["0", "0.5", "2"]
    administrator.post("market/congestion/", curve | {"places": ["NARROWS"]}, 400)


def test_the_network_goes_out_and_comes_back_as_a_sheet(administrator):
    sheet = administrator.send("GET", "sheets/network/").content.replace(b"Roof", b"Top")
    upload = {"body": sheet, "content_type": "text/csv"}
    assert administrator.post("sheets/network/?preview=true", **upload)["changed"] == ["ROOF"]
    assert administrator.get("vertiports/ROOF/")["name"] == "Roof"
    administrator.post("sheets/network/", **upload)
    assert administrator.get("vertiports/ROOF/")["name"] == "Top"


def test_rules_show_in_the_capacity_until_they_are_lifted(world, owner, administrator):
    start, end = (world.open().grid.time(slot).isoformat() for slot in (1, 3))
    cut = {"arrivals": 1, "starts_at": start, "ends_at": end, "reason": "Works"}
    administrator.post("capacity-rules/batch/", {"rules": [cut | {"vertiport": "PIER"}, cut]}, 400)
    assert owner.rows("capacity-rules/") == []
    (rule,) = administrator.post("capacity-rules/batch/", {"rules": [cut | {"vertiport": "PIER"}]}, 201)[
        "rules"
    ]
    assert (
        owner.rows("capacity-rules/?vertiport=PIER") == [rule] == [owner.get(f"capacity-rules/{rule['id']}/")]
    )
    path = f"capacity/?place=PIER&resource=arrival&slots=3&starts_at={rule['starts_at']}"
    assert owner.get(path)["series"][0]["capacity"] == [1, 1, 4]
    administrator.delete(f"capacity-rules/{rule['id']}/")
    assert owner.get(path)["series"][0]["capacity"] == [4, 4, 4]


def test_a_rolling_limit_is_added_changed_and_lifted(administrator):
    limit = {"name": "Noise", "vertiports": ["PIER", "ROOF"], "window_minutes": 30, "maximum": 5}
    added = administrator.post("rolling-limits/", limit, 201)
    path = f"rolling-limits/{added['id']}/"
    assert administrator.patch(path, {"maximum": 6}) == added | {"maximum": 6}
    assert administrator.patch(path, {"vertiports": ["QUAY"]})["vertiports"] == ["QUAY"]
    administrator.delete(path)
    administrator.get(path, 404)


def test_an_operator_and_its_user_are_added(administrator, rf):
    administrator.post("operators/", {"code": "CIRRUS", "name": "Cirrus"}, 201)
    administrator.post("operators/", {"code": "CIRRUS", "name": "Other"}, 409)
    assert administrator.patch("operators/CIRRUS/", {"weight": 2.5})["weight"] == "2.5"
    user = {"username": "dispatch", "role": "operator", "operator": "CIRRUS", "password": "short"}
    assert administrator.post("users/", user, 400)["problems"][0]["place"] == "password"
    added = administrator.post("users/", user | {"password": " a much longer one "}, 201)
    assert "password" not in added
    assert authenticate(rf.get("/"), username="dispatch", password=" a much longer one ").pk == added["id"]
    administrator.patch(f"users/{added['id']}/", {"role": "regulator"}, 400)
    administrator.patch(f"users/{added['id']}/", {"username": "owner"}, 400)
    assert administrator.rows("users/?operator=CIRRUS") == [administrator.get(f"users/{added['id']}/")]


def test_a_round_is_opened_closed_retried_published_and_cancelled(world, owner, administrator):
    path = f"rounds/{administrator.post('rounds/', {}, 201)['id']}/"
    administrator.post("rounds/", {}, 409)
    world.open()
    world.bid(world.owner, "A1", 120)
    assert administrator.post(path + "close/")["progress"] == {"done": 0, "total": 3}
    lifecycle.fail_round(Round.objects.get(), "Too slow.", now=world.now)
    assert (administrator.get(path)["failure"], owner.get(path)["failure"]) == ("Too slow.", "")
    assert administrator.get("attention/")["failed_round"]["has_allocation"] is False
    assert administrator.post(path + "retry/")["status"] == "clearing"
    world.round.batches.update(allocation={"A1": "1"})
    lifecycle.fail_round(Round.objects.get(), "Too slow.", now=world.now)
    assert administrator.post(path + "publish/")["unproven"]
    assert owner.get(path + "result/")["status"] == "unproven"
    assert administrator.post(f"rounds/{world.open().pk}/cancel/")["status"] == "cancelled"


def test_an_imported_round_is_for_overseers(owner, regulator, administrator):
    case = write_case(make_case("tiny", 1))
    imported = administrator.post("rounds/import/?title=Tiny&pricing=status-quo", case, 201)
    assert (imported["title"], imported["pricing"]) == ("Tiny", "status-quo")
    clearing.clear_round(imported["id"])
    path = f"rounds/{imported['id']}/"
    assert len(regulator.get(path + "result/")["grants"]) == regulator.get(path)["flights"] > 0
    for tail in ("", "result/", "replay/", "receipts/", "exports/schedule.csv"):
        owner.get(path + tail, 404)
    assert "line 1" in administrator.post("rounds/import/", "{,}", 400)["message"]
