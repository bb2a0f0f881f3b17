from datetime import UTC, date, datetime, time

import pytest

from auctions.formats.tables import write_csv, write_xlsx
from auctions.models import Aircraft, Flight, Notice, Timetable, Trip
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.market import configuration
from auctions.services.rounds import lifecycle
from auctions.services.trips import editing
from auctions.services.trips.scheduling import keep_trips
from auctions.services.trips.timetable_sheets import (
    change_timetables,
    read_timetable_change,
    timetable_template,
)
from auctions.services.trips.timetables import end_timetable, save_timetable


def made(world, *names):
    """Each trip that is not withdrawn, as its local day and time, and the fields asked for."""
    rows = Trip.objects.exclude(status="withdrawn")
    return [
        " ".join(
            [f"{t.departs_at.astimezone(world.round.zone):%d %H:%M}", *(str(getattr(t, n)) for n in names)]
        )
        for t in rows
    ]


def change(world, timetable, **fields):
    return save_timetable(world.owner, timetable.pk, fields, now=world.now)


def upload(world, text):
    read = read_timetable_change(world.owner, text.encode() if isinstance(text, str) else text, now=world.now)
    done = change_timetables(world.owner, read.rows, now=world.now)
    return len(done.added), [titles for _, titles in done.changed], len(done.unchanged), read.warnings


def test_departures_become_trips_a_day_ahead_once_each_also_after_downtime(world):
    world.timetable(world.owner, "10:00", exceptions=[date(2027, 6, 3)], ends_on=date(2027, 6, 5))
    assert made(world) == ["01 10:00", "02 10:00"]
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    for hours in (20, 0, 60, 24, 99):
        world.wait(hours=hours)
        keep_trips(world.now)
    assert made(world, "status") == [f"0{day} 10:00 missed" for day in (1, 2, 4, 5)]


def test_a_closing_makes_the_trips_that_no_scheduler_has(world):
    world.timetable(world.owner, "09:30")
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    world.wait(days=2)
    world.open()
    world.clear()
    assert Flight.objects.get().begins_at == datetime(2027, 6, 3, 16, 30, tzinfo=UTC)


def test_a_damaged_timetable_stops_no_closing_and_no_rivals_trips(world):
    damaged = world.timetable(world.owner, "09:30", reference="AL1")
    world.timetable(world.rival, "09:30")
    Timetable.objects.filter(pk=damaged.pk).update(exceptions=["never"])
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    world.wait(days=2)
    world.next_round()
    assert Flight.objects.get().aircraft.operator == world.breeze
    assert Notice.objects.get(text__startswith="No new trips could be made for AL1.").operator == world.alto


def test_a_change_reaches_open_trips_and_makes_no_granted_one_again(world):
    timetable = world.timetable(
        world.owner, "09:30", every_minutes=60, last_departure="12:30", ends_on="2027-06-01"
    )
    world.next_round()
    _, _, by_itself, withdrawn = Trip.objects.all()
    editing.change_trips(world.owner, [by_itself.pk], {"bid": 55}, now=world.now)
    editing.withdraw_trips(world.owner, [withdrawn.pk], now=world.now)
    change(world, timetable, first_departure=time(9, 40), last_departure=time(13, 40), bid=80)
    assert made(world, "bid") == ["01 09:30 100.00", "01 10:40 80.00", "01 11:30 55.00", "01 13:40 80.00"]
    assert Trip.objects.count() == 5


def test_a_day_that_is_taken_out_and_put_back_flies_once(world):
    timetable = world.timetable(world.owner, "12:00")
    change(world, timetable, exceptions=["2027-06-02"])
    assert made(world) == ["01 12:00"]
    change(world, timetable, exceptions=[])
    assert made(world) == ["01 12:00", "02 12:00"]
    change(world, timetable, destination=world.roof)
    assert made(world, "destination") == ["01 12:00 Roof", "02 12:00 Roof"]


def test_ending_a_timetable_withdraws_its_trips_but_a_bid_being_cleared_stands(world):
    timetable = world.timetable(world.owner, "09:30")
    world.close()
    end_timetable(world.owner, timetable.pk, now=world.now)
    world.clear()
    world.wait(days=1)
    keep_trips(world.now)
    assert list(Trip.objects.values_list("status", flat=True)) == ["granted", "withdrawn"]


def test_trips_keep_to_the_wall_clock_when_the_market_changes_its_zone(world):
    world.timetable(world.owner, "15:00")
    lifecycle.cancel_round(None, world.round.pk, now=world.now)
    configuration.update_market(None, {"time_zone": "America/Denver"}, now=world.now)
    keep_trips(world.now)
    assert made(world) == ["01 14:00", "02 14:00"]  # in Los Angeles


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"last_departure": time(12)}, "every_minutes: Say how often"),
        ({"ends_on": date(2027, 5, 1)}, "ends_on: The last day is before"),
        ({"starts_on": date.max}, "starts_on: Give a year"),
        ({"weekdays": ""}, "weekdays: This field cannot be blank"),
        ({"exceptions": ["soon"]}, "exceptions: Give dates"),
        ({"every_minutes": 7, "window_minutes": 0}, "window_minutes: Flights leave every 5 min"),
    ],
)
def test_a_wrong_timetable_is_refused_at_its_field(world, wrong, said):
    with pytest.raises(RefusedError, match=said):
        world.timetable(world.owner, **wrong)


def test_a_timetable_that_is_sent_twice_is_added_once(world):
    world.timetable(world.owner, weekdays="12345")
    world.timetable(world.owner, weekdays="67")
    with pytest.raises(ConflictError, match="in your timetable already"):
        world.timetable(world.owner)


SHEET = """Flight,From,To,Days,STD,Worth,Except on
AL1,Pier,quay,Mon-Fri,1000,"1,200.50",2027-12-24; 31 Dec 2027
AL1,Pier,Quay,"Sat, Sun",11:00,90,
,ROOF,Pier,,8:15 pm,70,
"""


def test_uploading_again_changes_what_differs_and_doubles_nothing(world):
    assert upload(world, SHEET) == (3, [], 0, [])
    trips = list(Trip.objects.values_list("pk", flat=True))
    weekdays = Timetable.objects.get(weekdays="12345")
    assert weekdays.exceptions == ["2027-12-24", "2027-12-31"]
    change(world, weekdays, may_fetch=True)  # a column that the file lacks
    world.wait(minutes=1)
    assert upload(world, SHEET) == (0, [], 3, [])
    assert upload(world, SHEET.replace("1000", "1020").replace(",70", ",75"))[:3] == (
        0,
        [["Departs"], ["Worth"]],
        1,
    )
    assert made(world, "bid") == ["01 10:20 1200.50", "01 20:15 75.00", "02 10:20 1200.50", "02 20:15 75.00"]
    assert list(Trip.objects.values_list("pk", flat=True)) == trips
    assert "go on as before" in upload(world, "\n".join(SHEET.splitlines()[:2]))[3][0]


@pytest.mark.parametrize("write", [write_xlsx, lambda sheets: write_csv(*sheets["Timetables"])])
def test_a_downloaded_sheet_reads_back_unchanged(world, write):
    upload(world, SHEET)
    more = {"every_minutes": 45, "last_departure": time(1), "return_after_minutes": 0, "lead_minutes": 20}
    dates = {"exceptions": ["2027-07-04"], "ends_on": date(2028, 1, 1)}
    world.timetable(
        world.owner, reference="=007", aircraft=Aircraft.objects.first(), may_fetch=True, **more, **dates
    )
    assert upload(world, write(timetable_template(world.owner))) == (0, [], 4, [])


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("AL2,Pier,Qauy,,10:00,5,", 'row 5, column To: there is no vertiport "Qauy" .is it "Quay"'),
        ("AL2,Pier,Pier,,10:00,5,", "row 5, column To: Choose another"),
        ("AL2,Pier,Quay,Someday,10:00,5,", 'row 5, column Days: "Someday" is not days'),
        ("AL2,Pier,Quay,,1000Z,5,", "row 5, column Departs: give a time of day by the market's own clock"),
        ("AL2,Pier,Quay,,10:00,-5,", "row 5, column Worth"),
        ("AL2,Pier,Quay,,10:00,5,2027-02-30", "row 5, column Except on"),
        ("al1,Pier,Roof,Fri,12:00,5,", "row 5: row 2 has AL1 too"),
    ],
)
def test_one_wrong_row_stores_none_and_is_named(world, row, said):
    with pytest.raises(RefusedError, match=said):
        upload(world, SHEET + row)
    assert not Timetable.objects.exists()
