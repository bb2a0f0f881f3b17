"""The pages of the books, the statement, and the approval of aircraft."""

from datetime import timedelta
from decimal import Decimal

from django.urls import reverse

from auctions.models import Application, Invoice, Payment
from auctions.selectors.market.terms import get_market
from auctions.services.accounts.users import save_operator
from auctions.services.market.configuration import update_market


def test_a_payment_is_recorded_once_as_typed_and_reversed(world, client_for):
    world.contest()
    client = client_for(world.administrator)
    form = {"operator": "ALTO", "amount": "1 200,50", "once": "x"}
    for _ in range(2):
        page = client.post("/books/payments/new/", form, follow=True)
    assert Payment.objects.get().amount == Decimal("1200.50")
    assert "Paid ahead</dt><dd>1,130.50" in page.text
    assert "still to come" in client.post("/books/payments/new/", form | {"received_on": "2999-01-01"}).text
    undo = f"/books/payments/{Payment.objects.get().pk}/reverse/"
    assert "Unpaid</dt><dd>70.00" in client.post(undo, {"reason": "Typo"}, follow=True).text
    assert "already been reversed" in client.post(undo, {"reason": "Typo"}).text


def test_the_statement_shows_what_is_left_of_a_limit_and_the_books_do_not(world, client_for):
    world.contest()
    administrator = client_for(world.administrator)
    assert (
        "greater than or equal to 0"
        in administrator.post("/books/operators/ALTO/terms/", {"credit_limit": "-1"}).text
    )
    administrator.post("/books/operators/ALTO/terms/", {"credit_limit": "500"})
    world.open()
    world.bid(world.owner, "A2", 123, "ROOF")
    assert "Left to bid with</dt><dd>307.00" in client_for(world.owner).get("/desk/statement/").text
    page = administrator.get("/books/operators/ALTO/").text
    assert ("500.00" in page, "307.00" in page, "123.00" in page) == (True, False, False)


def test_regulators_read_the_books_and_operators_only_their_own(world, client_for, time_machine):
    world.contest()
    time_machine.move_to(world.now + timedelta(days=32))
    administrator, regulator, rival = map(client_for, (world.administrator, world.regulator, world.rival))
    administrator.post("/books/invoices/settings/", {"invoice_details": "1 Port Road\r\nIBAN 1"})
    assert "Invoices issued: 2." in administrator.post("/books/invoices/issue/", follow=True).text
    assert (Invoice.objects.count(), get_market().invoices_monthly) == (2, False)
    assert "1 Port Road<br>IBAN 1" in regulator.get("/books/invoices/1/").text
    for path in ("payments/new/", "invoices/issue/", "invoices/settings/", "operators/ALTO/terms/"):
        assert regulator.post(f"/books/{path}").status_code == 403
    paths = "", "operators/ALTO/", "invoices/1/", "invoices/1/invoice.csv", "invoices/2/invoice.xlsx"
    assert [rival.get(f"/books/{path}").status_code for path in paths] == [403, 403, 404, 404, 200]


def test_aircraft_are_asked_for_withdrawn_refused_and_approved(world, client_for):
    update_market(None, {"approval_required": True}, now=world.now)
    owner, administrator = client_for(world.owner), client_for(world.administrator)
    for name in ("A3", "A4", "A5"):
        page = owner.post(
            "/desk/fleet/", {"registration": name, "base": "ROOF", "turnaround_minutes": 5}, follow=True
        )
    assert "A5 waits for the administrator" in page.text
    first, second, third = Application.objects.values_list("pk", flat=True)
    owner.post(f"/desk/fleet/applications/{third}/withdraw/")
    for form, answer in (
        ({"approve": "", "ids": ["x"]}, "Tick at least one"),
        ({"approve": "", "ids": [first, third]}, "decided meanwhile"),
        ({"refuse": "", "ids": [second]}, "Say why"),
        ({"refuse": "", "ids": [second], "reason": "No papers"}, "Aircraft refused: 1."),
        ({"approve": "", "ids": [first]}, "Aircraft approved: 1."),
    ):
        assert answer in administrator.post("/administration/applications/", form, follow=True).text
    assert [aircraft.registration for aircraft in world.alto.fleet.all()] == ["A1", "A2", "A3"]


def test_copying_losing_menus_leaves_out_those_past_the_limit(world, client_for):
    world.open()
    for user, aircraft, bid in ((world.owner, "A1", 120), (world.rival, "B1", 70), (world.rival, "B2", 60)):
        world.bid(user, aircraft, bid)
    world.clear()
    world.open()
    save_operator(None, "BREEZE", {"credit_limit": Decimal(100)}, now=world.now)
    proposal = client_for(world.rival).get(reverse("desk:copy")).context["proposal"]
    assert [draft.aircraft for draft in proposal.drafts] == ["B1"]
    assert proposal.left_out == {"B2": "it would pass your credit limit"}
