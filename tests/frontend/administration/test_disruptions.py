import itertools
import re
from decimal import Decimal

import pytest

from auctions.models import Aircraft, CapacityRule, Disruption, Flight, LedgerEntry, Notice, Reservation
from auctions.services.flights import disruptions


def cancelled():
    return set(Flight.objects.exclude(cancelled_at=None).values_list("aircraft__registration", flat=True))


def close_quay(desk):
    return desk("closure", place="QUAY").press("Save", ends_at="2027-03-04T12:00", reason="Fog")


@pytest.fixture
def one_landing(desk, world, monkeypatch):
    """Previews a cut that leaves Roof one landing for A1 (120) and B1 (70), with a draw that `loses` one."""
    world.open()
    world.bid(world.owner, "A1", 120, "ROOF")
    world.bid(world.rival, "B1", 70, "ROOF")
    world.clear()
    monkeypatch.setattr(disruptions, "_draw", itertools.count().__next__)

    def preview(loses):
        form = desk("override", place="ROOF")
        pages = (
            form.press("Save", arrivals=1, ends_at="2027-03-04T12:00", reason="Works") for _ in range(40)
        )
        lost = str(world.grant(loses).pk)
        return next(page for page in pages if lost in page.context["preview"].options[2].plan.cancelled)

    return preview


@pytest.fixture
def cut(one_landing):
    return one_landing(loses="A1")


@pytest.mark.parametrize("policy", ["Efficiency", "Congestion", "Random"])
def test_each_policy_cancels_what_the_preview_showed(cut, policy):
    assert not CapacityRule.objects.exists()
    assert not cancelled()
    shown = {
        e.flights[0].aircraft.registration for e in cut.context["affected"] if (policy, True) in e.cancelled
    }
    cut.press(f"Confirm with {policy.lower()}")
    assert len(shown) == 1
    assert cancelled() == shown
    assert CapacityRule.objects.get().arrivals == 1


def test_efficiency_keeps_the_higher_bid(cut):
    assert re.search(r"Efficiency Usual .*? Routes cancelled 1 Operators hit 1 Bids lost 70.00 USD", cut.text)


def test_a_preview_in_which_all_policies_agree_shows_one_plan(one_landing):
    page = one_landing(loses="B1")
    assert (page.html.count('name="decision"'), "A1" in page.text) == (1, False)
    assert "1 route to be cancelled Every policy cancels just this. Bids lost: 70.00 USD" in page.text
    page.press("Confirm")
    assert cancelled() == {"B1"}


def test_the_seed_that_was_shown_is_the_one_on_record(desk, cut):
    seed = re.search(r"Seed (\d+)", cut.text)[1]
    cut.press("Confirm with random")
    assert f"Random, seed {seed}" in desk("disruptions").text


def test_going_back_keeps_what_was_typed_and_saves_nothing(cut):
    assert 'value="Works"' in cut.press("Back to the form").html
    assert not CapacityRule.objects.exists()


def test_a_preview_that_is_out_of_date_is_shown_again(desk, world):
    world.contest()
    preview = close_quay(desk)
    world.open()
    world.bid(world.rival, "B1", 70, "QUAY", 3, 4)
    world.clear()
    again = preview.press("Confirm")
    assert "has changed since that preview" in again.text
    assert not cancelled()
    again.press("Confirm")
    assert cancelled() == {"A1", "B1"}


def test_a_cancellation_is_refunded_and_told(desk, world):
    world.contest()
    preview = desk("cancel-flight", Reservation.objects.get().pk).press("Continue", reason="Inspection")
    preview.press("Confirm")
    assert "has left, or is cancelled already" in preview.press("Confirm").text
    assert LedgerEntry.objects.get(kind="refund").amount == Decimal(-70)
    assert "Inspection" in Notice.objects.get(kind="cancellation").text
    assert "−70.00" in desk("disruption", Disruption.objects.get().pk).text


def test_grounding_and_releasing(desk, world):
    world.contest()
    page = desk("ground", "A1").press("Ground it", reason="Cracked rotor").press("Confirm")
    assert cancelled() == {"A1"}
    assert [aircraft.registration for aircraft, _ in desk("fleet", state="grounded").context["rows"]] == [
        "A1"
    ]
    page.press("Release")
    assert not Aircraft.objects.filter(grounded=True).exists()


def test_a_flight_with_nowhere_to_land_is_diverted_from_the_overview(desk, world, clock):
    world.contest()
    flight = Flight.objects.get()
    clock.move_to(flight.begins_at)
    preview = close_quay(desk)
    assert "A1 : Quay is closed to landings at 08:25." in preview.text
    preview.press("Confirm")
    assert "A1 is in the air with nowhere to land." in desk("index").text
    form = desk("divert", flight.pk)
    assert [landing.vertiport.code for landing in form.context["landings"]] == ["PIER", "ROOF"]
    form.press("Record the diversion")
    flight.refresh_from_db()
    assert (flight.destination, flight.diverted_from) == (world.pier, world.quay)
    assert "nowhere to land" not in desk("index").text


def test_a_give_back_that_an_upgrade_left_waiting_is_on_the_overview(desk, world):
    world.add_aircraft(world.alto, "QUAY", "A3", "A4")
    world.open()
    world.bid(world.owner, "A3", 50, "ROOF")
    world.bid(world.rival, "B1", 70)
    world.clear()
    Reservation.objects.filter(aircraft__registration="A3").update(give_back_asked_at=world.now)
    desk("index").press("Compare the policies").press("Confirm")
    assert cancelled() == {"A3", "B1"}
    assert "gives back" not in desk("index").text


def test_a_priority_flight_takes_a_granted_landing(desk, world):
    world.contest()
    form = desk("choose-aircraft").press("Continue", registration="b2")
    arrives = Flight.objects.get().arrives_at.isoformat()
    preview = form.press("Place the flight", purpose="Organ", first_destination="QUAY", first_arrives=arrives)
    preview.press("Confirm")
    assert cancelled() == {"A1"}
    assert Reservation.objects.get(purpose="Organ").aircraft.registration == "B2"


def test_an_unknown_aircraft_joins_only_when_confirmed_and_then_flies_in_and_out(desk, world):
    asked = desk("choose-aircraft").press("Continue", registration="MEDIC1")
    assert not Aircraft.objects.filter(registration="MEDIC1").exists()
    legs = {"first_destination": "ROOF", "first_sector": "NARROWS", "onward_destination": "(outside)"}
    page = asked.press("Add MEDIC1 and go on").press("Place the flight", purpose="Medical", **legs)
    assert "MEDIC1 Emergency services Outside 08:05 → Roof 08:10" in page.text
    assert "Roof 08:15 → Outside 08:20" in page.text


def test_a_priority_flight_never_exceeds_a_capacity(desk):
    close_quay(desk)
    page = desk("priority", "A1").press("Place the flight", purpose="Organ", first_destination="QUAY")
    assert "Quay is closed to landings" in page.text
    assert not Flight.objects.exists()


def test_a_priority_flight_submitted_twice_is_placed_once(desk):
    form = desk("priority", "A1")
    for _ in range(2):
        page = form.press("Place the flight", purpose="Organ", first_destination="QUAY")
    assert "Check where it starts now." in page.text
    assert Flight.objects.count() == 1


def test_a_priority_flight_with_no_times_waits_for_a_pad_that_another_holds(desk):
    for registration in ("A1", "B1"):
        page = desk("priority", registration).press(
            "Place the flight", purpose="Organ", first_destination="QUAY"
        )
    assert "A1 Alto Pier 08:05 → Quay 08:15" in page.text
    assert "B1 Breeze Pier 08:10 → Quay 08:20" in page.text
