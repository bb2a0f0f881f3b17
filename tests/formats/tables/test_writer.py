import csv
import io
import unicodedata
from datetime import UTC, datetime, time
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from auctions.formats.tables import Column, write_csv, write_xlsx
from tests.formats.tables.files import ZONE, values

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1", "'=1"]
COLUMNS = [Column("Name", "text"), Column("Amount", "decimal"), Column("When", "time", required=False)]
HEADER = [column.name for column in COLUMNS]

# Reading trims a name, composes its accents and makes its no-break spaces plain.
letters = st.characters(exclude_categories=["Cs"], exclude_characters="\0\xa0")
names = st.text(letters, max_size=8).map(lambda name: unicodedata.normalize("NFC", name).strip())
moments = st.integers(0, 2**31).map(lambda second: datetime.fromtimestamp(second, UTC))
rows = st.tuples(
    names.filter(bool) | st.text("='\"_x0,;\n\r").map("{}A".format).map(str.strip),
    st.decimals(-(10**9), 10**9, places=3) | st.decimals(-9, 9, places=20),
    st.none() | moments | st.builds(time, st.integers(0, 23), st.integers(0, 59), st.integers(0, 59)),
)


def as_workbook(header, body):
    return write_xlsx({"Sheet": (header, body)})


@pytest.mark.parametrize("write", [write_csv, as_workbook])
@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(body=st.lists(rows, max_size=5))
@example(body=[("'=1", Decimal("-1.250"), None), ("_x005F_x000D_", Decimal(0), time(0))])
def test_what_is_written_reads_back_unchanged(write, body):
    assert values(write(HEADER, body), COLUMNS) == body


@pytest.mark.parametrize("write", [write_csv, as_workbook])
def test_the_two_halves_of_the_repeated_hour_stay_apart(write):
    body = [["x", 1, datetime(2027, 11, 7, 1, 30, tzinfo=ZONE, fold=fold)] for fold in (0, 1)]
    assert [row[2].hour for row in values(write(HEADER, body), COLUMNS)] == [8, 9]


def test_csv_defuses_formulas_but_not_negative_numbers():
    text = write_csv(FORMULAS, [FORMULAS, [Decimal("-1.50"), -2]]).decode("utf-8-sig")
    defused = [f"'{formula}" for formula in FORMULAS]
    assert list(csv.reader(io.StringIO(text, newline=""))) == [defused, defused, ["-1.50", "-2"]]


def test_excel_holds_formulas_as_text_and_money_as_numbers():
    data = write_xlsx({"a/b: [c]" * 9: (FORMULAS, [FORMULAS, [Decimal("-1.50")]])})
    header, texts, (money, *_) = openpyxl.load_workbook(io.BytesIO(data)).active.rows
    assert {cell.data_type for cell in header + texts} == {"s"}
    assert (money.value, money.number_format) == (-1.5, "0.00")
