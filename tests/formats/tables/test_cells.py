from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest

from auctions.formats.tables import Column
from tests.formats.tables.files import refusal, values, workbook

NUMBER, TIME = [Column("Value", "decimal"), Column("Note", "text", False)], [Column("Value", "time")]
MORNING = datetime(2027, 3, 4, 16, 30, tzinfo=UTC)


def csv(*cells, delimiter=";"):
    return f"Value{delimiter}Note\n" + "\n".join(f'"{cell}"' for cell in cells)


def first(data, columns):
    return values(data, columns)[0][0]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("12,5", "12.5"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("1.250,50 €", "1250.5"),
        ("1,250,000", "1250000"),
        ("1\u202f250,5", "1250.5"),
        ("1’250.5", "1250.5"),
        ("−122.4", "-122.4"),
        ("1.5E+3", "1500"),
        ("\uff11\uff12\uff0e\uff15", "12.5"),
        (".5", "0.5"),
    ],
)
def test_numbers(cell, value):
    assert first(csv(cell), NUMBER) == Decimal(value)


@pytest.mark.parametrize("cell", ["NaN", "inf", "1_000", "1,2,3", "12 5", "5%", "1e9999", "1e-9999", "0x10"])
def test_what_is_no_usable_number(cell):
    assert refusal(csv(cell), NUMBER).startswith("row 2, column Value: ")


@pytest.mark.parametrize(
    "data",
    [
        csv("1,250"),
        csv("1.250"),
        csv("1,250", delimiter=","),
        csv("1,250", "2.5", "3,5"),
        workbook([["Value"], ["1,250"], [2.5]]),
    ],
    ids=range(5),
)
def test_an_ambiguous_number_is_refused(data):
    assert "is ambiguous: it could be 1250 or 1.25" in refusal(data, NUMBER)


def test_the_file_itself_can_settle_a_number():
    assert first(csv("1,250", "2,5"), NUMBER) == Decimal("1.25")
    assert first(csv("1,250", "2.5"), NUMBER) == 1250
    assert first(csv("1.250", delimiter=","), NUMBER) == Decimal("1.25")
    assert first(csv("1.250", "2,5", delimiter=","), NUMBER) == 1250


def test_excels_numbers_lose_their_binary_noise():
    assert first(workbook([["Value"], [0.1 + 0.2]]), NUMBER) == Decimal("0.3")
    assert first(workbook([["Value"], [1200.0]]), [Column("Value", "text")]) == "1200"


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("8:30", time(8, 30)),
        ("8h30", time(8, 30)),
        ("10 h 40", time(10, 40)),
        ("0805", time(8, 5)),
        ("805", time(8, 5)),
        ("0805 hrs", time(8, 5)),
        ("0805L", time(8, 5)),
        ("08:05Z", time(8, 5, tzinfo=UTC)),
        ("0805 UTC", time(8, 5, tzinfo=UTC)),
        ("04MAR27 1630Z", MORNING),
        ("08:30:15", time(8, 30, 15)),
        ("8:30\u202fp.m.", time(20, 30)),
        ("12:05 AM", time(0, 5)),
        ("12pm", time(12)),
        ("24:00", time(0)),
        ("2027-03-04 08:30", MORNING),
        ("2027-03-04T16:30:00.000Z", MORNING),
        ("2027/3/4 17:30 +01:00", MORNING),
        ("04.03.2027 08.30", MORNING),
        ("4 March 2027, 8:30", MORNING),
        ("04-Mar-27 8:30", MORNING),
        ("Mar 4, 2027 8:30 AM", MORNING),
        ("03/03/2027 8:30", MORNING - timedelta(days=1)),
        ("2027-03-04", MORNING - timedelta(hours=8.5)),
        ("2027-11-07 01:30-08:00", datetime(2027, 11, 7, 9, 30, tzinfo=UTC)),
    ],
)
def test_times(cell, value):
    assert first(csv(cell), TIME) == value


def test_excels_own_dates_and_times():
    cells = [
        MORNING.replace(hour=8, tzinfo=None),
        date(2027, 3, 4),
        time(8, 29, 59, 999000),
        timedelta(hours=8.5),
    ]
    assert values(workbook([["Value"], *([cell] for cell in cells)]), TIME) == [
        (MORNING,),
        (MORNING - timedelta(hours=8.5),),
        (time(8, 30),),
        (time(8, 30),),
    ]


def test_the_file_itself_can_settle_a_date():
    assert first(csv("04/03/2027 8:30", "25/03/2027"), TIME) == MORNING
    assert first(csv("3/4/27 8:30", "3/25/27"), TIME) == MORNING
    assert "ambiguous" in refusal(csv("3/4/27", "3/25/27", "25/3/27"), TIME)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("03/04/2027 8:30", "the day or the month could come first. Write 2027-04-03 or 2027-03-04"),
        ("2027-11-07 01:30", "as the clocks go back; write 2027-11-07 01:30-07:00 or 2027-11-07 01:30-08:00"),
        ("2027-03-14 02:30", "does not exist in America/Los_Angeles: the clocks skip it"),
        ("2027-02-30 08:30", "is not a date of the calendar"),
        ("0001-01-01 00:00+14", "the year 1 is outside"),
        ("46480.375", "is a bare count of days"),
        ("0805-0810", "has an offset but no date"),
        ("08:30+01:00", "has an offset but no date"),
        *(
            (cell, "is not a time such as")
            for cell in ("8.30", "30", "2460", "25:00", "8:61", "13:00 pm", "soon")
        ),
    ],
)
def test_times_that_are_refused(cell, message):
    assert message in refusal(csv(cell), TIME)
