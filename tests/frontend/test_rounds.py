import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auctions.formats import case_file
from auctions.formats.case_file import write_case
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Round
from auctions.selectors.rounds.results import round_view


def page(client, name, *args, **query):
    response = client.get(reverse(f"rounds:{name}", args=args), query)
    assert response.status_code == 200
    return response.content.decode().replace("\N{NO-BREAK SPACE}", " ")


def upload(client, name, content):
    return client.post(reverse(f"rounds:{name}"), {"file": SimpleUploadedFile("my.json", content.encode())})


def test_the_winner_sees_its_charge_and_everyone_the_head_of_the_chain(world, client_for):
    round = world.contest()
    assert '<dd id="charge">70.00 USD</dd>' in page(client_for(world.owner), "detail", round.pk)
    assert round.digest in page(client_for(world.rival), "index")


def test_a_rivals_view_holds_only_the_granted_route_without_its_number(world):
    world.open()
    world.file(
        world.owner, "A1", world.route(1, world.leg("ROOF", 1, 2)), world.route(9, world.leg("QUAY", 1, 2))
    )
    world.bid(world.owner, "A2", 3)
    view = round_view(world.rival, world.clear())
    assert [(route.id, route.bid) for route in view.case.aircraft["A1"].routes] == [("granted", 0)]
    assert (view.case.aircraft["A2"].routes, view.bidders, view.allocation) == ((), [], {"A1": "granted"})


def test_progress_is_counted_in_solves(world, client_for):
    world.open()
    round, client = world.close(), client_for(world.owner)
    assert json.loads(page(client, "progress", round.pk)) == {"state": "closed", "done": 0, "total": 3}
    assert "Waiting for a worker" in page(client, "detail", round.pk)


def test_the_seed_and_the_receipts_are_published_at_closing(world, client_for):
    round, client = world.open(), client_for(world.rival)
    receipt = world.bid(world.owner, "A1", 5).receipt
    assert str(round.seed) not in page(client, "terms", round.pk)
    assert receipt not in page(client, "receipts", round.pk)
    world.close()
    assert str(round.seed) in page(client, "terms", round.pk)
    found = page(client, "receipts", round.pk, find=receipt[:8].upper())
    assert (receipt in found, "A1, version" in found) == (True, False)
    assert "A1, version 1" in page(client_for(world.owner), "receipts", round.pk)


def test_a_downloaded_record_verifies_and_a_changed_one_says_where(world, client_for):
    round, client = world.contest(), client_for(world.regulator)
    assert "Failed" not in page(client, "verify", round.pk)
    record = page(client, "export", round.pk, "record.json")
    assert not any(check.faults for check in upload(client, "verify-file", record).context["checks"])
    forged = json.loads(record)
    forged["result"]["payments"]["ALTO"] = 69
    checks = {
        check.name: check for check in upload(client, "verify-file", json.dumps(forged)).context["checks"]
    }
    assert "ALTO" in checks["Charges"].faults[0]
    assert "line 1" in upload(client, "verify-file", "{").content.decode()


def test_a_record_that_is_too_large_to_upload_is_refused_for_its_size(world, client_for, monkeypatch):
    monkeypatch.setattr(case_file, "MAX_BYTES", 2**20)
    answer = upload(client_for(world.regulator), "verify-file", "{" + " " * 2**20)
    assert "larger than the limit of 1 MB" in answer.content.decode()


def test_an_operators_charges_file_has_its_own_row_alone(world, client_for):
    rows = page(client_for(world.owner), "export", world.contest().pk, "charges.csv").splitlines()
    assert rows[1:] == ["Alto,1,2,1,120.00,70.00"]


def test_the_administrator_imports_a_case_that_operators_never_see(world, client_for):
    client = client_for(world.administrator)
    assert "flights: is missing" in upload(client, "import", "{}").content.decode()
    assert not Round.objects.exists()
    address = upload(client, "import", write_case(make_case("tiny", 1))).url
    assert "Imported from my.json" in client.get(address).content.decode()
    assert client_for(world.owner).get(address).status_code == 404


@pytest.mark.parametrize("role", ["owner", "regulator"])
def test_queries_do_not_grow_with_the_rows(world, client_for, role):
    client = client_for(getattr(world, role))

    def queries(round):
        with CaptureQueriesContext(connection) as captured:
            page(client, "index")
            client.get(reverse("notices"))
            for name in ("detail", "menus", "terms", "receipts"):
                page(client, name, round.pk)
        return len(captured)

    few = queries(world.contest())
    world.open()
    for slot, (user, aircraft) in enumerate([(world.owner, "A2"), (world.rival, "B1"), (world.rival, "B2")]):
        for bid in (5, 6):
            world.bid(user, aircraft, bid, "ROOF", slot, slot + 1)
    assert queries(world.clear()) == few
