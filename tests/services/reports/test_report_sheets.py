from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

import pytest

from auctions.formats.errors import FormatError
from auctions.formats.sheets.reports import moment_near
from auctions.formats.tables import write_csv, write_xlsx
from auctions.models import Change, Event, Flight
from auctions.services.errors import RefusedError
from auctions.services.reports.report_sheets import file_report_sheet, report_template


def send(day, text, **how):
    return file_report_sheet(day.owner, text.encode() if isinstance(text, str) else text, now=day.now, **how)


@pytest.mark.parametrize("write", [lambda sheets: write_csv(*sheets["Reports"]), write_xlsx])
def test_the_template_comes_back_filled_in(shuttle, write):
    shuttle.report("A1", off=20.51)
    shuttle.until(50)
    sheets = report_template(shuttle.owner, shuttle.now)
    out, back, later = sheets["Reports"][1]
    out[7], back[6], back[7], later[8] = time(12, 31), time(12, 37), time(12, 48), 15
    assert len(send(shuttle, write(sheets)).reported) == 3
    assert [flight.progress(shuttle.now) for flight in Flight.objects.all()] == ["flown", "flown", "delayed"]
    assert shuttle.flight("A1").departed_at == shuttle.time(20.51)
    assert send(shuttle, write(sheets)).reported == []


def test_an_operators_own_log_is_read_in_any_order(shuttle):
    shuttle.until(26 * 60)
    log = "Date;Tail;STD;ATD;ATA;Delay\n01.06.2027;a1;12:35;1238;1249;3\n01.06.2027;A1;12:20;12:22;12:31;2\n"
    send(shuttle, log)
    assert [f.landed_at for f in Flight.objects.all()] == [shuttle.time(31), shuttle.time(49), None]


def test_a_preview_names_what_would_be_lost_and_stores_nothing(shuttle):
    shuttle.until(31)
    rows = Change.objects.count(), Event.objects.count()
    filed = send(shuttle, "Aircraft,Granted take-off,Took off\nA1,12:20,12:31\n", preview=True)
    assert filed.cancelled == [
        "The 12:55 flight of A1 from Pier to Quay. The aircraft lands too late to be ready for it."
    ]
    assert (shuttle.cancelled(), (Change.objects.count(), Event.objects.count())) == ([], rows)


def test_a_route_that_never_left_may_say_so_of_each_leg(shuttle):
    shuttle.until(50)
    send(shuttle, "Aircraft,Granted,Did not leave\nA1,12:20,x\nA1,12:35,yes\nA1,12:55,no\n")
    assert [f.progress(shuttle.now) for f in Flight.objects.all()] == ["no-show", "cancelled", "waiting"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("{rival},,,,12:35,,", "row 3, column Flight ID: you have no flight"),
        ("{own},A1,,,12:35,,", "row 3, column Aircraft: flight .* is flown by A2"),
        ("{own},,,Quay,,12:44,", "row 3, column To: .* if it landed elsewhere, divert it first"),
        ("{own},,,,12:35,13:20,", "row 3, column Landed: The landing is in the future"),
        ("{own},,,,12:35,,yes", "row 3: it has a take-off or a landing, and yet did not leave"),
        (",A2,12:36,,12:36,,", "row 3: A2 has no flight granted for 2027-06-01 12:36"),
        (",A2,,,12:36,,", "row 3: give the Flight ID"),
        (",A1,12:20,,,12:30,", "row 3: row 2 is of this flight too"),
    ],
)
def test_one_wrong_row_stores_none_and_is_named(queue, row, message):
    queue.open()
    queue.bid(queue.owner, "A2", 5, "ROOF", 4, 6)
    queue.clear()
    queue.until(50)
    row = row.format(own=queue.flight("A2").pk, rival=queue.flight("B1").pk)
    with pytest.raises(RefusedError, match=message):
        send(
            queue, f"Flight ID,Aircraft,Granted,To,Took off,Landed,Did not leave\n,A1,12:20,,12:20,,\n{row}\n"
        )
    assert not Flight.objects.reported().exists()


@pytest.mark.parametrize(
    ("clock", "near", "meant"),
    [
        (time(0, 5), "2027-06-02T06:55", "2027-06-02T07:05"),  # past midnight
        (time(1, 30), "2027-11-07T08:25", "2027-11-07T08:30"),  # the hour that comes twice
        (time(1, 30), "2027-11-07T09:25", "2027-11-07T09:30"),
        (time(19, 5, tzinfo=UTC), "2027-06-01T19:00", "2027-06-01T19:05"),
    ],
)
def test_a_time_with_no_date_is_the_nearest_to_the_flight(clock, near, meant):
    near, meant = (datetime.fromisoformat(f"{text}Z") for text in (near, meant))
    assert moment_near(clock, near, ZoneInfo("America/Los_Angeles")) == meant


def test_a_time_that_the_clocks_skip_is_refused():
    with pytest.raises(FormatError, match="skip"):
        moment_near(time(2, 30), datetime(2027, 3, 14, 10, tzinfo=UTC), ZoneInfo("America/Los_Angeles"))
