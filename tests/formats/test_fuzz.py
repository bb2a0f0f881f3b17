"""Whatever a reader is given, it refuses with a FormatError or gives something that the rest can use."""

import os
from contextlib import suppress
from datetime import time
from decimal import Decimal

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from auctions.formats import json_text
from auctions.formats.case_file import read_case, write_case
from auctions.formats.errors import FormatError
from auctions.formats.exports import bluesky, charges_table, geojson, schedule_table
from auctions.formats.record import digest, read_record, write_record
from auctions.formats.tables import Column, write_csv
from auctions.formats.text import UNSTORABLE
from auctions.mechanism.analysis.first_come import first_come
from auctions.verification.checks import verify
from tests.formats.samples import GOLDEN, REMOVED, edited, walk
from tests.formats.tables.files import repacked, values, workbook

fuzz = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 150)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)

CASE = (GOLDEN / "case-1.json").read_bytes()
RECORD = (GOLDEN / "record-1.json").read_bytes()
ROWS = [
    ["Aircraft", "Departs", "Bid"],
    ["N1", time(8, 30), 12.5],
    ["N2", "2027-03-04 08:30+01:00", "1.250,5"],
]
WORKBOOK = workbook(ROWS)
PARTS = ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml", "[Content_Types].xml"]

EDGES = [
    0,
    -1,
    7,
    2000,
    10**12,
    10**30,
    Decimal("1e-40"),
    Decimal("0.5"),
    "",
    "1",
    "P",
    "Q",
    "S",
    "A1",
    "\0",
    "\ud800",
]
scalars = st.sampled_from(EDGES) | st.none() | st.booleans() | st.integers(-2, 8) | st.text(max_size=4)
json_values = scalars | st.lists(scalars, max_size=6) | st.dictionaries(st.sampled_from("PQSx\0"), scalars)


@st.composite
def with_edits(draw, data):
    """Valid JSON with a few values replaced, moved or removed."""
    document = json_text.parse(data.decode())
    for _ in range(draw(st.integers(1, 3))):
        entries = [entry for entry in walk(document) if entry[0][0] != "parts"]
        path, _ = entries[draw(st.integers(0, len(entries) - 1))]
        _, other = entries[draw(st.integers(0, len(entries) - 1))]
        document = edited(document, path, draw(json_values | st.sampled_from([REMOVED, other])))
    return json_text.dumps(document).encode()


@st.composite
def with_damage(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        junk = draw(st.binary(max_size=3) | st.text('0189-.e",;:<>\\\n[]{}', max_size=4).map(str.encode))
        data = data[:start] + junk + data[start + draw(st.integers(0, 4)) :]
    return data


def read_or_refuse(reader, *args):
    try:
        return reader(*args)
    except FormatError as error:
        message = str(error)
    assert message
    assert not UNSTORABLE.search(message)
    return None


@fuzz
@given(with_edits(CASE) | with_damage(CASE))
def test_case_reader(data):
    if read := read_or_refuse(read_case, data):
        case, warnings = read
        assert not UNSTORABLE.search("".join(warnings))
        assert read_case(write_case(case).encode()) == (case, ())
        result = first_come(case)
        write_csv(*charges_table(case, result))
        write_csv(*schedule_table(case, result.allocation))
        geojson(case, result.allocation).encode()
        bluesky(case, result.allocation).encode("ascii")


@fuzz
@given(with_edits(RECORD) | with_damage(RECORD))
def test_record_reader(data):
    if read := read_or_refuse(read_record, data):
        record, claimed = read
        sealed = verify(record, claimed)[0]
        assert sealed.faults or digest(record) == claimed
        assert read_record(write_record(record).encode()) == (record, digest(record))


@fuzz
@given(with_damage(write_csv(ROWS[0], ROWS[1:])) | with_damage(WORKBOOK))
def test_table_reader(data):
    read_or_refuse(values, data)


@fuzz
@given(st.sampled_from(PARTS), st.data())
def test_table_reader_inside_a_workbook(part, data):
    read_or_refuse(values, repacked(WORKBOOK, part, lambda xml: data.draw(with_damage(xml))))


@fuzz
@given(
    st.sampled_from(["text", "integer", "decimal", "time"]),
    st.lists(st.sampled_from([*"019.,:/-+ eTZh²٣", "00", "12", "24", "31", "2027", "9999", "pm", "mar"])),
)
def test_cells(kind, pieces):
    with suppress(FormatError):
        found = values(write_csv(["Value"], [["".join(pieces)]]), [Column("Value", kind)])
        assert values(write_csv(["Value"], found), [Column("Value", kind)]) == found
