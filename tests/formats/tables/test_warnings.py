"""Nothing in a file is passed over unsaid, and no amount is read as another."""

from datetime import UTC, date, time

import pytest

from auctions.formats.tables import Column
from tests.formats.tables.files import read, refusal, workbook

COLUMNS = [
    Column("Aircraft", "text", aliases=("Registration", "Tail")),
    Column("Bid", "money"),
    Column("Stay", "money", False),
    Column("Departs", "time", False, aliases=("ETD", "STD")),
    Column("Turnaround", "integer", False, units=("min",)),
    Column("Date", "date", False),
]


def bids(data):
    return [row[1] for row in read(data, COLUMNS)[0]]


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        ("Aircraft,Bid,Pilot\nN1,5,Ann", 'The column "Pilot" was not read.'),
        ("Tail,Aircraft,Bid\nX,N1,5", 'The column "Tail" was not read: "Aircraft" counts instead.'),
        ("Aircraft,Bid (EUR),Bid\nN1,4,5", 'The column "Bid (EUR)" was not read: "Bid" counts instead.'),
        ("Aircraft,,Bid\nN1,x,5", "Column B has no title, and was not read."),
        ("Monday\nIn cents\nAircraft,Bid\nN1,5", "Rows 1, 2 (above the header) were not read."),
        ("Aircraft,Bid\nN1,5\nGrand total:,$5.00", "Row 3 (totals) was not read."),
        (
            workbook([["Aircraft", "Bid"], ["N1", 5]], [["Aircraft", "Pilot"], ["N2", "Ann"]]),
            'The sheet "Tab 2" was not read: it has no column for Bid.',
        ),
    ],
    ids=range(7),
)
def test_what_is_not_read_is_named(data, warning):
    values, warnings = read(data, COLUMNS)
    assert ([row[:2] for row in values], warnings) == ([("N1", 5)], [warning])


def test_a_plain_file_has_no_warning():
    assert read("sep=;\nAircraft;Bid;\n\nÉ1;5;\nAircraft;Bid;\nN2;6", COLUMNS)[1] == []


def test_a_guessed_encoding_is_named_with_what_it_gave():
    [warning] = read("Aircraft,Bid\nŁódź,5".encode("cp1250"), COLUMNS)[1]
    assert warning.startswith('The file is not UTF-8, so it was read as Windows-1252. If "£ódŸ" or')


def test_an_aircraft_called_total_is_no_totals_row():
    assert bids("Aircraft,Bid,Departs\nTOTAL,5,8:00") == [5]


def test_every_sheet_that_fits_is_read_and_a_problem_names_its_sheet():
    first, second = [["Aircraft", "Bid"], ["N1", 5]], [["Bid", "Tail", "Gate"], [6, "N2"]]
    assert bids(workbook(first, second)) == [5, 6]
    assert read(workbook(first, second), COLUMNS)[1] == [
        "These sheets were read as one table: Tab 1, Tab 2.",
        'Sheet "Tab 2": The column "Gate" was not read.',
    ]
    assert (
        refusal(workbook(first, [*second, [7]]), COLUMNS) == "sheet Tab 2, row 3, column Aircraft: is empty"
    )


def test_a_title_may_carry_its_unit():
    data = "Registration,Bid (USD),Stay $,ETD (UTC),Turnaround in min,Date,Currency\n"
    data += "N1,5,1,0805,7 min,04MAR27,usd"
    assert read(data, COLUMNS) == ([("N1", 5, 1, time(8, 5, tzinfo=UTC), 7, date(2027, 3, 4))], [])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Aircraft,Bid (EUR)\nN1,5", 'row 1, column Bid: "EUR" does not stand for USD'),
        ("Aircraft,Bid €\nN1,5", 'row 1, column Bid: "€" does not stand for USD'),
        ("Aircraft,Bid ($000)\nN1,5", 'row 1, column Bid: "$000" does not stand for USD'),
        ("Aircraft,Bid (thousands)\nN1,5", "may be in another unit"),
        ("Aircraft,Bid,Currency\nN1,5,EUR", 'row 2, column Currency: "EUR" does not stand for USD'),
        ("Aircraft,Bid,Turnaround (h)\nN1,5,1", "may be in another unit"),
        ("Aircraft,Bid,Turnaround\nN1,5,1 h", '"1 h" is not a number'),
        ("Aircraft,Bid,ETD (EST)\nN1,5,8:00", "may be in another unit"),
        ("Aircraft,Bid,ETD,STD\nN1,5,8:00,8:05", 'is given twice, as "ETD" and "STD"'),
        ("Aircraft,Bid,Date\nN1,5,2027-03-04 08:00", "is not a date alone"),
        ("Aircraft,Bid,Date\nN1,5,03/04/2027", "is ambiguous"),
        ("Aircraft,Bid\nN1,1.250\nN2,950", "write 1250 or 1.25"),
        ("Aircraft,Bid\nN1,1.250\nN2,9.5", "write 1250 or 1.25"),
        ("Aircraft;Bid\nN1;1,250", "write 1250 or 1.25"),
        ('Aircraft,Bid\nN1,"1,250"\nN2,"9,5"', "write 1250 or 1.25"),
        ('Aircraft,Bid\nN1,"1,250"\nN2,"9,5"\nN3,9.5', "write 1250 or 1.25"),
    ],
)
def test_what_could_be_read_wrongly_is_refused(data, cause):
    assert cause in refusal(data, COLUMNS)


def test_the_file_or_the_currency_settles_thousands():
    assert bids('Aircraft,Bid\nN1,"1,250"') == bids("Aircraft;Bid\nN1;$1,250") == [1250]
    assert bids("Aircraft;Bid\nN1;1.250\nN2;9,50 $") == [1250, 9.5]


@pytest.mark.parametrize(
    "data",
    [
        "Aircraft,Bid\nN1,1,250",
        "Aircraft,Bid,Stay\nN1,1,250,",
        "Aircraft,Bid,Stay\nN1,1,250",
        "Aircraft,Bid,Stay\nN1,$12,500.50",
        "Aircraft,Bid,Stay\nN1,120,000",
        "Aircraft,Bid,Stay\nN1,120,50,",
        "Aircraft,Bid,Stay\nN1,120,500\nN2,90",
        "Aircraft,Bid,Notes\nN1,1,250\nN2,90,late",
    ],
)
def test_an_unquoted_comma_does_not_cut_an_amount_in_two(data):
    [problem] = refusal(data, COLUMNS).splitlines()
    assert problem.startswith("row 2, column Bid: ")
    assert "could be one amount or two cells" in problem


@pytest.mark.parametrize(
    ("data", "first"),
    [
        ("Aircraft,Bid,Stay\nN1,120,100", 120),
        ("Aircraft,Bid,Stay\nN1,120,50\nN2,90", 120),
        ("Aircraft,Bid,Stay\nN1,1.00,250", 1),
        ("Aircraft,Bid,Departs\nN1,90,0805", 90),
        ("Aircraft,Bid,Flight\nN1,90,305\nN2,120,306", 90),
    ],
)
def test_two_numbers_side_by_side_are_still_two(data, first):
    assert bids(data)[0] == first


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("N1,120,50", "120,50 in row 2"),
        ("N1,90,\nN2,120,75\nN3,80,25", "120,75 in row 3"),
        ("N1,1,250\nN2,90,7.50", "1,250 in row 2"),
        ("N1,120,50\nN2,90.50,", None),
        ("N1,120,0\nN2,120,100", None),
    ],
)
def test_two_cells_that_could_be_one_amount_bring_one_warning(rows, doubt):
    warnings = read(f"Aircraft,Bid,Stay\n{rows}", COLUMNS)[1]
    assert [f"{doubt} was read as two cells" in warning for warning in warnings] == [True] * bool(doubt)
