from datetime import datetime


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
    assert won["charges"] == [{"operator": "ALTO", "won_bids": "120.00", "amount": "70.50"}]
    assert (won["refused"], won["totals"]) == ([], None)
    assert [(g["aircraft"], g["route"], g["bid"]) for g in lost["grants"]] == [("A1", None, None)]
    assert (lost["refused"], lost["charges"][0]["amount"]) == (["B1"], "0.00")
    moved = owner.rows("aircraft/")[0]
    assert (moved["vertiport"], moved["lands_at"]) == ("QUAY", leg["arrives_at"])
    assert datetime.fromisoformat(moved["ready_at"]) == world.round.grid.time(4)
