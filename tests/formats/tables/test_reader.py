import re
from datetime import time
from decimal import Decimal

import pytest

from auctions.formats.tables import MAX_BYTES, MAX_ROWS, read_table
from auctions.formats.tables.workbook import MAX_OTHER_ELEMENTS, MAX_UNPACKED_BYTES
from tests.formats.tables.files import COLUMNS, ZONE, refusal, repacked, values, workbook

PLAIN = "Aircraft,Departs,Bid,Spare seats\nÉ1,08:30,12.5,2\nN2,14:05,1250,\n"
EXPECTED = [("É1", time(8, 30), Decimal("12.5"), 2), ("N2", time(14, 5), Decimal(1250), None)]
HEADER = ["Aircraft", "Departs", "Bid", "Spare seats"]
CELLS = [HEADER, ["É1", time(8, 30), 12.5, 2.0], ["N2", "14:05", "1250"]]
SHEET = "xl/worksheets/sheet1.xml"

SAME_TABLE = {
    "plain": PLAIN,
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "windows lines": PLAIN.replace("\n", "\r\n"),
    "old mac lines": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace("12.5", "12,5").replace("1250", "1.250"),
    "separator hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "spaces": PLAIN.replace(",", " ,\xa0"),
    "other titles": PLAIN.replace("Aircraft", " TAIL NUMBER").replace("Spare seats", "spare_seats"),
    "empty rows": "\n" * 40 + PLAIN.replace("\n", "\n,,,\n \n"),
    "title": "Aircraft\nMonday; bids, by hand\n\n" + PLAIN,
    "quotes": PLAIN.replace("12.5", ' "12.5"').replace("1250", '"$1,250.00"'),
    "other columns": "Notes,Bid,Spare seats,Departs,Aircraft,\nx,12.5,2,8:30,É1,\n,1250,,2:05 PM,N2,",
    "pasted together": PLAIN.replace("N2", "Aircraft,Departs,Bid,Spare seats\nN2"),
    "excel": workbook(CELLS),
    "excel with a title and a margin": workbook([["Bids"], [], *([None, *row] for row in CELLS)]),
    "excel with other sheets": workbook([["Read me"]], CELLS, [["Aircraft"], ["N9"]], CELLS, hidden=[4]),
    "excel with a wrong size": repacked(workbook(CELLS), SHEET, lambda xml: xml.replace(b"A1:D3", b"A1:A1")),
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_a_table_reads_the_same_however_it_was_saved(name):
    assert values(SAME_TABLE[name]) == EXPECTED


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    data = b'Title\n\nAircraft,Departs,Bid\n"two\nlines",8:00,1\n\nN2,8:00,1'
    assert [row.number for row in read_table(data, COLUMNS, zone=ZONE)] == [4, 6]


def test_invisible_differences_in_a_name_are_evened_out():
    assert values("Aircraft,Departs,Bid\nE\u0301\xa01,8:00,1")[0][0] == "É 1"


@pytest.mark.parametrize(("name", "encoding"), [("Чайка", "cp1251"), ("北京", "gbk"), ("東京", "cp932")])
def test_another_code_page_is_refused_rather_than_garbled(name, encoding):
    assert refusal(PLAIN.replace("É1", name).encode(encoding)).startswith("line 2: this is not UTF-8")


def test_a_stray_byte_does_not_turn_utf_8_into_a_code_page():
    assert refusal(b"\xeb\n" + PLAIN.encode()).startswith("line 1: this is not UTF-8")


def test_a_header_alone_gives_no_rows():
    assert values("Aircraft,Departs,Bid") == values(workbook([HEADER])) == []


def test_every_problem_is_listed_by_row_and_column():
    assert refusal(
        "Aircraft,Departs,Bid,Spare seats\n,8:00,ten,1.5\nN\0,8:00,#REF!\nN3,8:00,12,5,2"
    ).splitlines() == [
        "row 2, column Aircraft: is empty",
        'row 2, column Bid: "ten" is not a number',
        "row 2, column Spare seats: must be a whole number, not 1.5",
        r"row 3, column Aircraft: holds the character \x00, which cannot be stored",
        "row 3, column Bid: holds the spreadsheet's error #REF!",
        'row 4: has more cells than the header; put a value that holds "," in quotes',
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "the file is empty"),
        ("N1,8:00,5", "no header was found"),
        ("Aircraft,Departs,Bids", 'row 1: the column "Bid" is missing (is "Bids" a misspelling?)'),
        ("Aircraft,Departs,Bid,Spare saets", 'the column "Spare seats" is missing (is "Spare saets"'),
        ("Aircraft,Departs,Bid,BID", 'the column "Bid" is given twice'),
        (PLAIN.replace("É1", '"É1'), "row 2: a quotation mark is out of place or never closed"),
        (PLAIN + "x," * 101, "row 4: has more than the limit of 100 columns"),
        (PLAIN + "x\n" * MAX_ROWS, "limit of 50,000 rows"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "has a password, is damaged"),
        (workbook(CELLS)[:-30], "it is damaged"),
        (workbook([HEADER, [time(1), time(1), 1]]), "column Aircraft: Excel has made this a date or a time"),
        (workbook([HEADER, ["N1", time(1), True]]), "column Bid: must be a number, not true"),
        (
            workbook([HEADER, ["N1", time(1), 1, "=1+1"]]),
            "row 2, column Spare seats: holds a formula with no saved value",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "excel",
)
def test_refusals(data, message):
    assert message in refusal(data)


def test_a_formula_counts_as_its_saved_value():
    data = workbook([HEADER, ["É1", time(8, 30), "=25/2", 2]])
    saved = repacked(
        data, SHEET, lambda xml: xml.replace(b"<v />", b"<v>12.5</v>").replace(b"<v></v>", b"<v>12.5</v>")
    )
    assert values(saved) == EXPECTED[:1]


def test_a_file_past_the_size_limit():
    assert "limit of 10 MB" in refusal(bytes(MAX_BYTES + 1))


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        (SHEET, lambda xml: xml + b" " * MAX_UNPACKED_BYTES, "limit of 50 MB unpacked"),
        ("xl/styles.xml", lambda xml: b"<xf/>" * (MAX_OTHER_ELEMENTS + 1), "100,000 outside its cells"),
        (SHEET, lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"'), "limit of 50,000 rows"),
        (SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY x "xx">]>' + xml.replace(b"N2", b"&x;"), "damaged"),
        ("xl/workbook.xml", lambda xml: re.sub(rb"<sheet .*?>", rb"\g<0>" * 21, xml), "limit of 20 sheets"),
        ("xl/workbook.xml", lambda xml: re.sub(rb"<sheet .*?>", rb"\g<0>" * 5000, xml), "damaged"),
    ],
    ids=["unpacked size", "styles", "row number", "entities", "sheets", "one part many times"],
)
def test_a_small_workbook_that_would_swell(part, change, message):
    assert message in refusal(repacked(workbook(CELLS), part, change))
