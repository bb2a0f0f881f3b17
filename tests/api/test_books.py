"""Credit, payments, invoices and approval over the API."""

from datetime import timedelta

import time_machine


def test_a_limit_refuses_a_filing_and_is_kept_from_rivals(
    world, administrator, regulator, owner, rival, menu
):
    assert owner.get("credit/") == {"credit": None}
    owner.patch("operators/ALTO/", {"credit_limit": "1000"}, 403)
    administrator.patch("operators/ALTO/", {"credit_limit": "-1"}, 400)
    assert administrator.patch("operators/alto/", {"credit_limit": 100})["credit_limit"] == "100.00"
    assert owner.get("operators/ALTO/") == regulator.get("operators/ALTO/")
    assert set(rival.get("operators/ALTO/")) == set(rival.rows("operators/")[0]) == {"code", "name", "weight"}
    path = f"rounds/{world.round.pk}/menus/"
    assert "credit limit" in str(owner.post(path, menu(), 400))
    administrator.post("payments/", {"operator": "ALTO", "amount": "25"}, 201)
    before = administrator.rows("balances/")
    owner.post(path, menu(), 201)
    assert (
        owner.get("credit/")["credit"].items()
        >= {"unpaid": "-25.00", "held": "120.00", "left": "5.00"}.items()
    )
    assert administrator.rows("balances/") == before
    administrator.get("credit/", 403)
    assert administrator.patch("operators/ALTO/", {"credit_limit": None})["credit_limit"] is None


def test_invoices_and_payments_are_their_operators_alone(world, administrator, regulator, owner, rival):
    world.contest()
    payment = administrator.post("payments/", {"operator": "ALTO", "amount": "20", "reference": "R1"}, 201)
    with time_machine.travel(world.now + timedelta(days=32)):
        regulator.post("invoices/", {}, 403)
        assert [each["total"] for each in administrator.post("invoices/", {})["invoices"]] == [
            "70.00",
            "0.00",
        ]
    invoice = owner.get("invoices/1/")
    assert (invoice["unpaid"], invoice["lines"][0]["amount"]) == ("50.00", "70.00")
    assert b"70.00" in owner.send("GET", "invoices/1/sheet/").content
    for path in ("invoices/1/", "invoices/1/sheet/"):
        rival.get(path, 404)
    assert [len(rival.rows(path)) for path in ("invoices/", "payments/", "balances/")] == [1, 0, 1]
    undone = administrator.post(f"payments/{payment['id']}/reverse/", {"reason": "Bounced"}, 201)
    assert (undone["amount"], owner.rows("balances/")[0]["unpaid"]) == ("-20.00", "70.00")


def test_an_aircraft_waits_for_approval(administrator, owner, rival):
    administrator.patch("market/settings/", {"approval_required": True})
    for name in ("A3", "A4", "A5"):
        assert owner.post("aircraft/", {"registration": name, "base": None}, 201)["approved"] is False
    owner.get("aircraft/A3/", 404)
    assert rival.rows("aircraft-applications/") == []
    first, second, third = (row["id"] for row in administrator.rows("aircraft-applications/"))
    administrator.post("aircraft-applications/approve/", {"ids": [first]}, 204)
    administrator.post("aircraft-applications/refuse/", {"ids": [second], "reason": "No papers"}, 204)
    rival.delete(f"aircraft-applications/{third}/", 404)
    owner.delete(f"aircraft-applications/{third}/")
    assert [(row["registration"], row["approved"]) for row in owner.rows("aircraft/")][2:] == [("A3", True)]
