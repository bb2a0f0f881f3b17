from datetime import UTC, datetime

import pytest
from django.urls import reverse

from auctions.models import CapacityRule, Closure, RollingLimit


def cells(page, code):
    return next(row.cells for row in page.context["rows"] if row.code == code)


def test_the_heat_map_counts_granted_flights(desk, world):
    world.contest()  # A1 lands at Quay at 08:25
    page = desk("capacity", resource="arrival")
    assert cells(page, "QUAY")[3:6] == [("0/1", "heat-0"), ("1/1", "heat-full"), ("0/1", "heat-0")]
    assert cells(desk("capacity", resource="arrival", minutes=60), "QUAY")[0] == ("1/1", "heat-full")
    table = desk.client.get(reverse("administration:capacity-table")).content.decode()
    assert "QUAY,Quay,arrival,2027-03-04 08:25-08:00,1,1" in table


def test_a_curfew_closes_several_places_each_night(desk):
    desk("pattern").press("Save", places=["PIER", "QUAY"])
    page = desk("capacity", resource="departure", minutes=60)
    closed = [hour % 24 for hour, (_, tone) in enumerate(cells(page, "PIER"), 8) if tone == "heat-closed"]
    assert closed == [22, 23, 0, 1, 2, 3, 4, 5]
    page.press("Lift")
    assert [rule.place.code for rule in CapacityRule.objects.all()] == ["QUAY"]


def test_an_override_below_what_is_parked_shows_as_over_capacity(desk):
    desk("override", place="PIER").press("Save", stands=3, ends_at="2027-03-04T08:15", reason="Works")
    assert [tone for _, tone in cells(desk("capacity", resource="stand"), "PIER")[:3]] == [
        "heat-over",
        "heat-over",
        "heat-2",
    ]


def test_an_override_needs_a_number_for_each_kind_of_place(desk):
    page = desk("override").press(
        "Save", places=["PIER", "NARROWS"], stands=5, ends_at="2027-03-04T09:00", reason="x"
    )
    assert "Give a number for traffic at Narrows." in page.text
    assert not CapacityRule.objects.exists()


@pytest.mark.parametrize(
    ("until", "problem"),
    [
        ("2027-03-14T02:30", "the clocks skip it"),
        ("2027-11-07T01:30", "comes twice"),
        ("2027-03-04T07:00", "This time has passed."),
        ("9999-12-31T23:59", "The year 9999 is outside 1970 to 2999."),
        ("soon", "is not a time such as"),
        ("", "This field is required."),
    ],
)
def test_a_time_that_is_not_one_moment_ahead_is_refused(desk, until, problem):
    assert problem in desk("closure", place="ROOF").press("Save", ends_at=until, reason="Fog").text
    assert not CapacityRule.objects.exists()


def test_a_closure_may_run_from_one_half_past_one_to_the_other(desk):
    times = {"starts_at": "2027-11-07T01:30", "ends_at": "2027-11-07T01:30"}
    asked = desk("closure", place="ROOF").press("Save", reason="Fog", **times)
    assert "The first, 01:30 PDT The second, 01:30 PST" in asked.text
    first, second = (datetime(2027, 11, 7, hour, 30, tzinfo=UTC) for hour in (8, 9))
    saved = asked.press("Save", starts_at_instant=first.isoformat(), ends_at_instant=second.isoformat())
    assert CapacityRule.objects.values_list("starts_at", "ends_at").get() == (first, second)
    assert "01:30 PDT to 7 Nov 2027, 01:30 PST" in saved.text


@pytest.mark.parametrize(
    ("start", "heads"),
    [
        ("2027-11-07T00:00", "00:00 01:00 PDT 01:00 PST 02:00"),
        ("2027-03-14T00:00", "00:00 01:00 03:00 04:00"),
    ],
)
def test_the_heat_map_follows_the_clocks(desk, start, heads):
    assert heads in desk("capacity", start=start, minutes=60).text


def test_stale_forms_of_a_rolling_limit_keep_each_others_changes(desk, world):
    fields = {"name": "Pad", "vertiports": [world.pier.pk], "maximum": 2, "window_minutes": 10}
    assert "Movements: at most 2 in 10 minutes" in desk("add-limit").press("Save", **fields).text
    limit = RollingLimit.objects.get()
    first, second, third = (desk("limit", limit.pk) for _ in range(3))
    first.press("Save", vertiports=[world.pier.pk, world.quay.pk])
    second.press("Save", maximum=3)
    assert "to Pier, Quay." in third.press("Save", vertiports=[world.roof.pk]).text
    limit.refresh_from_db()
    assert (limit.maximum, list(limit.vertiports.all())) == (3, [world.pier, world.quay])
    desk("capacity").press("Lift")
    assert not RollingLimit.objects.exists()


def test_a_closure_of_several_places_is_one_row_to_extend_edit_and_lift(desk):
    page = desk("closure").press("Save", places=["QUAY", "ROOF"], ends_at="2027-03-04T09:00", reason="Fog")
    assert "Quay and Roof are closed until 09:00." in page.text
    assert "are closed until 09:30." in page.press("Extend by 30 min").text
    assert "now ends at 09:30" in page.press("Extend by 30 min").text  # the same click again
    page = desk("edit-closure", Closure.objects.get().pk).press("Save", places=["QUAY"])
    assert "Quay is closed until 09:30." in page.text
    assert "“Fog” is lifted." in page.press("Lift").text
    assert not CapacityRule.objects.exists()


def test_a_pattern_takes_weekdays_and_dates(desk):
    page = desk("pattern", place="QUAY").press("Save", weekdays=["6", "7"], ends_on="2027-04-30")
    assert "22:00 to 06:00, last on 30 Apr 2027" in page.text
    assert CapacityRule.objects.get().weekdays == "67"
    assert "Choose at least one day." in desk("pattern", place="QUAY").press("Save", weekdays=[]).text
