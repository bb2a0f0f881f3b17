import hashlib
import json
from dataclasses import replace
from decimal import Decimal

import pytest

from auctions.formats.case_file import read_case, write_case
from auctions.formats.errors import FormatError
from auctions.formats.record import digest, read_record, write_record
from auctions.formats.record.receipts import Opening, receipt
from auctions.formats.record.result import read_result, write_result
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case.synthetic import make_case
from tests.formats.samples import (
    GOLDEN,
    case_of,
    duel,
    edited,
    encoded,
    golden_case,
    golden_record,
    live_record,
)

GOLDEN_DIGEST = "0888e3b228855395e094529b94637c4a52f25eee454d785aa8175b0e945a790e"
OPENING = Opening("A1", 3, "pepper")


def test_format_version_1_is_pinned():
    """If this fails, stored chains break. Mend the code, never the golden files."""
    record, claimed = read_record((GOLDEN / "record-1.json").read_bytes())
    assert digest(record) == claimed == GOLDEN_DIGEST
    assert record.case == golden_case()
    assert record.result.payments == {"A": Decimal("13.19"), "B": Decimal("6.13"), "C": 0}


def test_a_receipt_is_the_hash_that_the_docs_describe():
    menu = b'["0",[["001","12",[["Quay",0,1,[]]]]]]'
    spelt = b'["vertiport-exchange/receipt/1",7,3,"pepper","A1","A","Pier",%b]' % menu
    assert receipt(7, case_of(duel()).aircraft["A1"], OPENING) == hashlib.sha256(spelt).hexdigest()


def test_a_receipt_depends_on_neither_trailing_zeros_nor_the_order_of_routes():
    aircraft = golden_case().aircraft["A1"]
    routes = tuple(replace(route, bid=route.bid * Decimal("1.00")) for route in reversed(aircraft.routes))
    assert receipt(7, replace(aircraft, routes=routes), OPENING) == receipt(7, aircraft, OPENING)


def test_a_receipt_tells_apart_bids_that_differ_only_in_the_fortieth_place():
    aircraft = golden_case().aircraft["A1"]
    assert receipt(7, replace(aircraft, stay_value=Decimal(f"1.{1:040}")), OPENING) != receipt(
        7, aircraft, OPENING
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_digest_survives_storing_the_case_and_the_result_as_text(seed):
    case = make_case("small", seed, extended=True)
    record = live_record(case, first_come(case))
    stored = replace(
        record,
        case=read_case(write_case(case).encode())[0],
        result=read_result(write_result(case, record.result)),
    )
    assert stored == record
    assert read_record(write_record(stored).encode()) == (record, digest(record))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_digest_survives_another_program_saving_the_file(encoding):
    def backwards(pairs):
        return dict(reversed(pairs))

    document = json.loads(
        (GOLDEN / "record-1.json").read_text(), object_pairs_hook=backwards, parse_float=str
    )
    record, claimed = read_record(json.dumps(document, ensure_ascii=False, indent=3).encode(encoding))
    assert digest(record) == claimed == GOLDEN_DIGEST


def test_a_result_lists_every_aircraft_and_keeps_its_decimals_exact():
    record = golden_record()
    text = write_result(record.case, record.result)
    written = json.loads(text, parse_float=Decimal)
    assert written["allocation"] == {"A1": "001", "A2": "001", "B1": "002", "B2": None, "C1": None}
    assert written["welfare"] == Decimal("129.54999999999999996")
    assert read_result(text) == record.result


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("format_version", 3, "format_version: this release reads up to version 2, not 3"),
        ("note", "x", "note: is not a key of this format"),
        ("case/routes", [], "case: a record allows no warning"),
        ("case/flights/A1/requests/001/bid", -1, "case, aircraft A1, route 001, bid: must be at least 0"),
        ("result/payments/A", None, "result, payments, A: must be a number, not null"),
        ("result/status", "good", 'result, status: must be "optimal" or'),
        ("digest", "abc", 'digest: "abc" is not a SHA-256 digest'),
        ("imported", 0, "imported: must be true or false, not 0"),
        ("openings", [{}], "opening 1, aircraft: is missing"),
    ],
)
def test_a_bad_record_is_refused_with_the_place(path, value, message):
    document = edited(json.loads((GOLDEN / "record-1.json").read_text()), path, value)
    with pytest.raises(FormatError) as caught:
        read_record(encoded(document))
    assert message in str(caught.value)


def test_a_case_file_is_not_a_record():
    with pytest.raises(FormatError, match="this is a case file"):
        read_record(encoded(duel()))
