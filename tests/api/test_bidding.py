from datetime import datetime

import pytest


def test_an_operator_finds_the_round_bids_and_reads_the_result(world, owner, rival, menu):
    (round,) = owner.rows("rounds/?status=open")
    assert [(a["registration"], a["vertiport"], a["ready_at"]) for a in owner.rows("aircraft/")] == [
        ("A1", "PIER", None),
        ("A2", "PIER", None),
    ]
    path = f"rounds/{round['id']}/"
    filed = owner.post(path + "menus/", menu("A1", "120"), 201)
    rival.post(path + "menus/", menu("B1", "70.5"), 201)
    (leg,) = filed["routes"][0]["legs"]
    assert (filed["version"], filed["routes"][0]["bid"], len(filed["receipt"])) == (1, "120.00", 64)
    assert datetime.fromisoformat(leg["arrives_at"]) == world.round.grid.time(3)
    assert owner.get(path + "result/", 409)["code"] == "conflict"

    world.clear()
    won, lost = owner.get(path + "result/"), rival.get(path + "result/")
    assert [(g["aircraft"], g["route"], g["bid"], g["legs"]) for g in won["grants"]] == [
        ("A1", "1", "120.00", [leg])
    ]
    assert won["charges"] == [{"operator": "ALTO", "won_bids": "120.00", "amount": "70.50", "exact": None}]
    assert (won["refused"], won["totals"]) == ([], None)
    assert [(g["aircraft"], g["route"], g["bid"]) for g in lost["grants"]] == [("A1", None, None)]
    assert (lost["refused"], lost["charges"][0]["amount"]) == (["B1"], "0.00")
    moved = owner.rows("aircraft/")[0]
    assert (moved["vertiport"], moved["lands_at"]) == ("QUAY", leg["arrives_at"])
    assert datetime.fromisoformat(moved["ready_at"]) == world.round.grid.time(4)


def test_versions_are_kept_and_a_stale_menu_is_refused(world, api, owner, menu):
    path = f"rounds/{world.round.pk}/menus/"
    first = owner.post(path, menu(replaces=0), 201)
    assert owner.post(path, menu(replaces=0), 201) == first
    api(world.teammate).post(path, menu(bid=130, replaces=1), 201)
    assert "version 2" in owner.post(path, menu(bid="140", replaces=1), 409)["message"]
    owner.delete(path + "A1/?replaces=1", 409)
    assert owner.delete(path + "A1/?replaces=2", 200)["withdrawn"]
    history = owner.rows(path + "A1/history/")
    assert [(m["version"], m["filed_by"], [r["bid"] for r in m["routes"]]) for m in history] == [
        (3, "owner", []),
        (2, "teammate", ["130.00"]),
        (1, "owner", ["120.00"]),
    ]
    assert owner.rows(f"menus/?receipt={first['receipt']}") == history[-1:]
    assert (owner.get(path + "A1/"), owner.rows(path)) == (history[0], [])
    assert owner.rows(f"rounds/{world.round.pk}/receipts/") == []

    world.close()
    assert owner.post(path, menu(), 409)["code"] == "conflict"
    published = [row["receipt"] for row in owner.rows(f"rounds/{world.round.pk}/receipts/")]
    assert published == sorted(version["receipt"] for version in history)
    sought = owner.rows(f"rounds/{world.round.pk}/receipts/?starts_with={first['receipt'][:20].upper()}")
    assert sought == [{"receipt": first["receipt"]}]


def test_later_legs_and_sectors_get_their_times(world, owner, menu):
    body = menu()
    body["routes"][0]["legs"].append({"destination": "PIER", "crossings": [{"sector": "NARROWS"}]})
    back = owner.post(f"rounds/{world.round.pk}/menus/", body, 201)["routes"][0]["legs"][1]
    assert datetime.fromisoformat(back["departs_at"]) == world.round.grid.time(4)
    assert back["crossings"] == [
        {"sector": "NARROWS", "enters_at": back["departs_at"], "leaves_at": back["arrives_at"]}
    ]


def test_a_menu_from_the_wrong_origin_is_refused(world, owner, menu):
    assert "at Pier" in owner.post(f"rounds/{world.round.pk}/menus/", menu(origin="ROOF"), 409)["message"]


def test_a_batch_is_filed_whole_or_not_at_all(world, owner, menu):
    path = f"rounds/{world.round.pk}/"
    refusal = owner.post(path + "batch/", {"menus": [menu("A1"), menu("A2", destination="MOON")]}, 400)
    assert [problem["place"] for problem in refusal["problems"]] == ["A2, route 1"]
    assert owner.rows(path + "menus/") == []
    filed = owner.post(path + "batch/", {"menus": [menu("A2"), menu("A1", stay_value="5")]}, 201)
    assert [(m["aircraft"], m["stay_value"]) for m in filed["menus"]] == [("A2", "0.00"), ("A1", "5.00")]


def test_checking_warns_of_a_closed_pad_and_stores_nothing(world, owner, administrator, menu):
    administrator.patch("vertiports/QUAY/", {"arrivals": 0})
    path = f"rounds/{world.round.pk}/"
    checked = owner.post(path + "check/", {"menus": [menu("A1"), menu("A2", destination="ROOF")]})
    assert [(w["aircraft"], w["route"], w["certain"]) for w in checked["warnings"]] == [("A1", 1, True)]
    assert owner.rows(path + "menus/") == []
    (series,) = owner.get(path + "capacity/?place=QUAY&resource=arrival")["series"]
    assert series["free"] == [0] * 12


def test_losing_menus_are_copied_forward_and_a_preview_can_be_filed(world, rival):
    world.contest()
    path = f"rounds/{world.open().pk}/"
    preview = rival.post(path + "copy/?preview=true")
    assert (preview["menus"], rival.rows(path + "menus/")) == ([], [])
    later = rival.post(path + "copy/?preview=true&to_free=true")["drafts"]
    assert rival.post(path + "check/", {"menus": preview["drafts"]})["warnings"]
    assert rival.post(path + "check/", {"menus": later})["warnings"] == []
    (copied,) = rival.post(path + "copy/")["menus"]
    assert (copied["aircraft"], copied["routes"][0]["bid"]) == ("B1", "70.00")
    assert rival.post(path + "batch/", {"menus": preview["drafts"]}, 201) == {"menus": [copied]}


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_downloaded_sheet_uploads_again(world, owner, menu, format):
    path = f"rounds/{world.round.pk}/"
    filed = owner.post(path + "menus/", menu(), 201)
    sheet = owner.send("GET", f"{path}sheet/?format={format}").content
    owner.delete(path + "menus/A1/", 200)
    # curl's --data-binary calls any file a form.
    as_curl = {"content_type": "application/x-www-form-urlencoded"}
    assert owner.post(path + "sheet/?preview=true", sheet, **as_curl)["menus"] == []
    (again,) = owner.post(path + "sheet/", sheet, **as_curl)["menus"]
    assert (again["version"], again["routes"]) == (3, filed["routes"])


def test_an_operator_keeps_its_own_fleet(world, owner, rival, administrator):
    added = owner.post("aircraft/", {"registration": "A3", "base": "ROOF"}, 201)
    assert (added["operator"], added["vertiport"], added["turnaround_minutes"]) == ("ALTO", "ROOF", 5)
    assert owner.patch("aircraft/A3/", {"turnaround_minutes": 12})["turnaround_minutes"] == 12
    rival.patch("aircraft/A3/", {"turnaround_minutes": 1}, 404)
    rival.delete("aircraft/A3/", 404)
    rival.post("aircraft/", {"registration": "A4", "base": None, "operator": "ALTO"}, 403)
    administrator.post("aircraft/", {"registration": "A4", "base": None}, 400)
    administrator.post("aircraft/", {"registration": "A4", "base": None, "operator": "ALTO"}, 201)
    owner.delete("aircraft/A3/")

    sheet = owner.send("GET", "sheets/fleet/").content + b"A5,Roof,9\r\n"
    upload = {"body": sheet, "content_type": "text/csv"}
    assert owner.post("sheets/fleet/?preview=true", **upload) == {
        "added": ["A5"],
        "changed": [],
        "stored": False,
        "warnings": [],
    }
    owner.get("aircraft/A5/", 404)
    owner.post("sheets/fleet/", **upload)
    assert [a["registration"] for a in administrator.rows("aircraft/?operator=ALTO")] == [
        "A1",
        "A2",
        "A4",
        "A5",
    ]
