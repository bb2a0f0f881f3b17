import pytest

from auctions.formats.record import read_record
from auctions.selectors.replay.one_round import round_replay
from auctions.selectors.rounds.exports import EXPORTS, export
from auctions.services.studies import running


@pytest.fixture
def path(world):
    return f"rounds/{world.contest().pk}/"


def test_a_regulator_reads_the_whole_result(world, path, regulator):
    result = regulator.get(path + "result/")
    assert result["totals"] == {"welfare": "120", "congestion": "0", "revenue": "70.00"}
    assert [(c["operator"], c["amount"]) for c in result["charges"]] == [
        ("ALTO", "70.00"),
        ("BREEZE", "0.00"),
    ]
    assert [menu["aircraft"] for menu in regulator.rows(path + "menus/?operator=BREEZE")] == ["B1"]
    assert [o["share_granted"] for o in regulator.get(path + "fairness/")["operators"]] == [1, 0]
    assert [(r["round"], r["revenue"]) for r in regulator.get("trends/")["rounds"]] == [
        (world.round.pk, "70.00")
    ]


def test_a_record_verifies_until_a_bid_is_changed(world, path, regulator):
    record = regulator.send("GET", path + "record/").content
    assert read_record(record)[1] == world.round.digest
    assert regulator.get(path + "verification/")["passed"]
    assert regulator.post("verification/", record)["passed"]
    forged = regulator.post("verification/", record.replace(b'"bid": 120', b'"bid": 121'))
    assert not forged["passed"]
    assert any("A1" in fault for check in forged["checks"] for fault in check["faults"])


def test_exports_and_replays_are_those_of_the_pages(world, path, owner):
    for name in set(EXPORTS) - {"record.json", "results.xlsx"}:
        response, expected = (
            owner.send("GET", f"{path}exports/{name}"),
            export(world.owner, world.round, name),
        )
        assert response.content == (expected if isinstance(expected, bytes) else expected.encode())
        assert name in response["Content-Disposition"]
    owner.get(path + "exports/record.json", 403)
    owner.get(path + "exports/other.csv", 404)
    assert owner.get(path + "replay/").keys() == round_replay(world.owner, world.round).keys()


def test_a_charge_and_a_refusal_are_explained(path, owner, rival, regulator):
    charge = owner.get(path + "explanation/")
    assert (charge["amount"], charge["displaced"], charge["congestion"]) == ("70.00", "70.00", "0.00")
    assert regulator.get(path + "explanation/?operator=ALTO") == charge
    regulator.get(path + "explanation/", 400)
    rival.get(path + "explanation/?operator=ALTO", 404)
    (menu,) = rival.rows(path + "explanation/routes/")
    (route,) = menu["routes"]
    assert (menu["aircraft"], route["obstacles"][0]["cause"]) == ("B1", "pad")
    assert route["alternative"] not in ([], route["legs"])


def test_an_operator_asks_only_for_its_own_lowest_winning_bid(path, owner, rival):
    question = {"kind": "winning-bid", "parameters": {"aircraft": "B1", "route": "1"}}
    owner.post(path + "studies/", question, 404)
    rival.post(path + "studies/", {"kind": "first-come"}, 403)
    asked = rival.post(path + "studies/", question, 202)
    assert (asked["status"], asked["answer"]) == ("waiting", None)
    running.run(asked["id"])
    assert rival.get(f"studies/{asked['id']}/")["answer"]["bid"] in ("120.00", "120.01")
    owner.get(f"studies/{asked['id']}/", 404)


def test_a_regulator_studies_other_weights(path, regulator):
    question = {"kind": "weights", "parameters": {"weights": {"BREEZE": "2"}}}
    asked = regulator.post(path + "studies/", question, 202)
    running.run(asked["id"])
    (study,) = regulator.rows("studies/?status=done")
    assert study["answer"]["changed"] == 2
    assert regulator.post(path + "studies/", question, 202) == study
