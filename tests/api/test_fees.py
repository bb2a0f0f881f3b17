import pytest


def test_a_fee_is_posted_read_replaced_and_ended(world, administrator, owner):
    first = administrator.post("fees/", {"kind": "landing", "amount": 12}, 201)
    assert (first["amount"], first["vertiport"], first["ended_at"]) == ("12.00", None, None)
    round = world.open()
    second = administrator.post("fees/", {"kind": "landing", "amount": "15.50"}, 201)
    own = administrator.post("fees/", {"kind": "parking", "amount": 1, "vertiport": "QUAY"}, 201)

    def listed(query=""):
        return [row["id"] for row in owner.rows(f"fees/{query}")]

    assert listed() == [second["id"], own["id"]]
    assert listed(f"?round={round.pk}") == [first["id"]]
    assert listed("?vertiport=QUAY") == [own["id"]]
    assert administrator.delete(f"fees/{own['id']}/", 200)["ended_at"]
    administrator.delete(f"fees/{own['id']}/", 409)
    assert (listed(), len(listed("?ended=true"))) == ([second["id"]], 3)


@pytest.mark.parametrize(
    "wrong",
    [
        {"kind": "toll"},
        {"amount": "-1"},
        {"amount": "1.005"},
        {"amount": "NaN"},
        {"amount": 10**7},
        {"vertiport": "NARROWS"},
        {"free_minutes": 5},
        {"daily_from": "25:00"},
    ],
)
def test_a_refusal_names_the_field(administrator, wrong):
    answer = administrator.post("fees/", {"kind": "landing", "amount": 1} | wrong, 400)
    assert [problem["place"] for problem in answer["problems"]] == list(wrong)


def test_the_ledger_says_what_a_fee_is_for_to_its_operator_alone(world, administrator, owner, rival):
    fee = administrator.post("fees/", {"kind": "give-back", "amount": 40}, 201)
    world.contest()
    world.give_back(world.owner, "A1")
    [entry] = owner.rows("ledger/?kind=give-back")
    assert (entry["amount"], entry["fee"], entry["aircraft"]) == ("40.00", fee["id"], "A1")
    assert entry["explanation"].startswith("Giving back the ")
    assert rival.rows("ledger/?kind=give-back") == []
    waiver = administrator.post(f"ledger/{entry['id']}/waive/", {"reason": "Fog"}, 201)
    assert (waiver["amount"], waiver["reverses"]) == ("-40.00", entry["id"])


def test_a_program_sees_the_fees_before_it_bids(world, administrator, owner, rival, request):
    fee = administrator.post("fees/", {"kind": "landing", "amount": 12}, 201)
    item = {"fee": fee["id"], "kind": "landing", "vertiport": "QUAY", "amount": "12.00"}
    menu = request.getfixturevalue("menu")()
    checked = owner.post(f"rounds/{world.round.pk}/check/", {"menus": [menu]})
    assert checked["fees"] == [item | {"aircraft": "A1", "route": 1}]
    trip = {
        "origin": "PIER",
        "destination": "QUAY",
        "departs_at": world.round.starts_at.isoformat(),
        "bid": 90,
    }
    assert owner.post("trips/check/", trip)["times"][0]["fees"] == [item]
    path = f"trips/{owner.post('trips/', trip, 201)['id']}/fees/"
    assert owner.get(path) == {"fees": [item], "total": "12.00"}
    rival.get(path, 404)
