"""What each reader is told of a bounded round, on its pages, in its files and through the API."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auctions.formats.case_file import write_case
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Round
from auctions.services.studies import running
from tests.bounded import bounded_contest


@pytest.fixture
def round(world):
    return bounded_contest(world)


def text(client, name, *args):
    response = client.get(reverse(name, args=args))
    assert response.status_code == 200
    return response.getvalue().decode().replace("\N{NO-BREAK SPACE}", " ")


def answered(world, user, kind, **parameters):
    study = running.ask(user, world.round.pk, kind, parameters, now=world.now)
    running.run(study.pk)
    study.refresh_from_db()
    return study


def test_an_operator_reads_the_gap_in_money_and_its_own_range(world, round, client_for):
    client = client_for(world.owner)
    for page in ("rounds:detail", "studies:explain"):
        shown = text(client, page, round.pk)
        assert "worth over <strong>2.00 USD</strong> more" in shown
        assert "between <strong>68.00 USD</strong> and <strong>75.00 USD</strong>" in shown
    assert "<strong>2%</strong>" in text(client, "rounds:terms", round.pk)
    assert "2.00 USD more. Your exact charge is 68.00 USD to 75.00 USD." in text(
        client, "replay:round", round.pk
    )
    _, row = text(client, "rounds:export", round.pk, "charges.csv").splitlines()
    assert row.endswith("70.00,68.00,75.00")


def test_the_api_gives_the_same(world, round, client_for):
    client = client_for(world.owner)
    result = client.get(f"/api/v1/rounds/{round.pk}/result/").json()
    assert (result["status"], result["gap"], result["totals"]) == ("bounded", "2.00", None)
    assert [charge["exact"] for charge in result["charges"]] == [{"least": "68.00", "most": "75.00"}]
    terms = client.get(f"/api/v1/rounds/{round.pk}/").json()
    assert (terms["max_gap"], terms["gap"]) == ("0.02", "2.00")


def test_a_regulator_reads_every_range_and_what_the_gap_leaves_in_doubt(world, round, client_for):
    client = client_for(world.regulator)
    assert "68.00 USD to 75.00 USD" in text(client, "rounds:detail", round.pk)
    assert "cannot show that the stated bounds are true" in text(client, "rounds:verify", round.pk)
    assert "Most that was possible" in text(client, "studies:trends")
    for kind, parameters in (("pricing", {}), ("congestion", {"congestion_weights": [0, 1]})):
        study = answered(world, world.regulator, kind, **parameters)
        assert "up to 2.00 USD may come from that alone" in text(client, "studies:detail", study.pk)


def test_the_lowest_winning_bid_is_a_range(world, round, client_for):
    study = answered(world, world.rival, "winning-bid", aircraft="B1", route="1")
    assert study.answer == {"at_least": "120.00", "bid": "122.00"}
    assert "between 120.00 USD and 122.00 USD" in text(client_for(world.rival), "studies:explain", round.pk)


def test_the_import_page_takes_a_gap_in_per_cent_and_a_time_limit(world, client_for):
    client = client_for(world.administrator)
    assert 'name="max_gap" value="2"' in text(client, "rounds:import")
    file = SimpleUploadedFile("case.json", write_case(make_case("tiny", 1)).encode())
    client.post(reverse("rounds:import"), {"file": file, "max_gap": "0.25", "seconds": "90"})
    round = Round.objects.get()
    assert (round.max_gap, (round.deadline - round.closed_at).seconds) == (Decimal("0.0025"), 90)
