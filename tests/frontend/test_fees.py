import json
from datetime import UTC, datetime

import pytest
from django.urls import reverse

from auctions.models import Fee, LedgerEntry
from tests.fees import pass_time, post
from tests.frontend.operators.reading import words
from tests.trips import TripWorld

FEES = "/books/fees/"


@pytest.fixture
def world(db, time_machine):
    """The open round closes at 09:05, and sells 09:15 to 10:10."""
    world = TripWorld(datetime(2027, 6, 1, 16, tzinfo=UTC))
    time_machine.move_to(world.now, tick=False)
    post(world, "landing", 12)
    post(world, "early-booking", 2, free_minutes=10)
    post(world, "parking", 1, free_minutes=10)
    post(world, "give-back", 40)
    world.open()
    return world


def test_the_administrator_posts_changes_and_ends_a_fee(world, client_for):
    client = client_for(world.administrator)
    typed = {"vertiport": "QUAY", "amount": "7,50", "daily_from": "0700", "daily_until": ""}
    assert "daily_until" in client.post(f"{FEES}new/?kind=landing", typed).context["form"].errors
    page = words(client.post(f"{FEES}new/?kind=landing", typed | {"daily_until": "10:00"}, follow=True))
    assert "Quay, 07:00–10:00 7.50 USD a landing" in page
    assert "is open under the fees from before" in page
    assert "7.50" not in words(client.get(f"/rounds/{world.round.pk}/terms/"))
    client.post(f"{FEES}{Fee.objects.last().pk}/", {"amount": "9"})
    fee = Fee.objects.posted().get(vertiport=world.quay)
    assert (fee.amount, fee.hours) == (9, "07:00–10:00")
    assert "Quay, 07:00–10:00 9.00" not in words(client.post(f"{FEES}{fee.pk}/end/", follow=True))
    assert client.get(f"{FEES}new/?kind=toll").status_code == 404


@pytest.mark.parametrize("name", ["owner", "regulator"])
def test_the_others_only_read_them(world, client_for, name):
    client = client_for(getattr(world, name))
    for address in (FEES, f"/rounds/{world.round.pk}/terms/"):
        page = words(client.get(address))
        assert "2.00 USD a minute, with 10 min free" in page
        assert "Post a fee" not in page
    for address in ("new/", "1/", f"{Fee.objects.first().pk}/end/"):
        assert client.post(FEES + address, {"amount": 0}).status_code == 403


def test_every_way_to_bid_shows_the_fees_first(world, client_for):
    client, route = client_for(world.owner), {"origin": "PIER", "destination": "QUAY", "bid": "120"}
    for address, typed in (
        ("trips", {"day": "2027-06-01", "time": "0930"}),
        ("timetables", {"first_departure": "0930", "weekdays": list("1234567")}),
    ):
        hints = words(client.post(f"/desk/{address}/new/check/", route | typed))
        assert (
            "Early booking 15 min at 2.00 USD 30.00 USD Landing at Quay 12.00 USD In all 42.00 USD" in hints
        )
        assert "A later time pays up to 102.00 USD" in hints
        assert "Start bidding 10 min before departure" in hints
    leg = {"to": "QUAY", "departs": int(world.round.grid.time(3).timestamp()), "arrives": None, "via": []}
    typed = {"round": world.round.pk, "replaces": 0, "routes": json.dumps([{"bid": "5", "legs": [leg]}])}
    [advice] = client.post("/desk/aircraft/A1/menu/check/", typed).json()["routes"]
    assert advice["fees"].replace("\xa0", " ") == "Fees on top: landing 12.00 USD, early booking 30.00 USD."


def test_a_trip_and_the_statement_say_what_each_fee_was_for(world, client_for):
    client, trip = client_for(world.owner), world.trip(world.owner, departs=3)
    assert "In all 42.00 USD" in words(client.get(f"/desk/trips/{trip.pk}/"))
    world.next_round()
    for address in (f"/desk/trips/{trip.pk}/", reverse("desk:reservations")):
        assert "The fee is 40.00\xa0USD a flight." in client.get(address).text
    pass_time(world, hours=1)
    assert "Landing at Quay of the 1 Jun 09:30 flight" in words(client.get(f"/desk/trips/{trip.pk}/"))
    assert "was parked at Pier from 1 Jun 09:00 to 10:00" in words(client.get("/desk/statement/"))
    waive = f"{FEES}billed/{LedgerEntry.objects.get(kind='landing').pk}/waive/"
    assert client.post(waive, {"reason": "Mine"}).status_code == 403
    administrator = client_for(world.administrator)
    assert waive in administrator.get("/books/operators/ALTO/").text
    after = administrator.post(waive, {"reason": "Fog"}, follow=True)
    assert waive not in after.text
    assert "Landing fee waived" in words(after)
