"""The same tables, written by XlsxWriter, xlwt and odfpy."""

import io
import struct
from dataclasses import dataclass
from datetime import UTC, date, datetime, time

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from auctions.formats.tables import Column
from auctions.formats.tables.books import xls
from tests.formats.tables.files import read, refusal, repacked

COLUMNS = [Column("Aircraft", "text"), Column("Departs", "time", False), Column("Bid", "money", False)]
HEADER = ["Aircraft", "Departs", "Bid"]


@dataclass
class Styled:
    value: object
    number_format: str
    shown: str = ""
    attributes: dict | None = None


CLOCK = Styled(time(8, 5), "hh:mm", "08:05", {"valuetype": "time", "timevalue": "PT08H05M00S"})
MOMENT = Styled(
    datetime.combine(date(2027, 3, 4), time(8, 30)),
    "yyyy-mm-dd hh:mm",
    attributes={"valuetype": "date", "datevalue": "2027-03-04T08:30:00"},
)


def by_xlsxwriter(rows, hidden_rows=(), merges=(), hidden_column=None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet, old = book.add_worksheet("Bids"), book.add_worksheet("Old")
        for top, bottom, left, right in merges:
            sheet.merge_range(top, left, bottom, right, None, book.add_format())
        for r, c, cell in cells_of(rows):
            sheet.write(r, c, cell.value, book.add_format({"num_format": cell.number_format}))
        for r in hidden_rows:
            sheet.set_row(r, None, None, {"hidden": True})
        if hidden_column:
            sheet.set_column(hidden_column, hidden_column, None, None, {"hidden": True})
        old.write_column(0, 0, ["Aircraft", "N9"])
        old.hide()
    return output.getvalue()


def by_xlwt(rows, hidden_rows=(), merges=(), hidden_column=None):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet, old = book.add_sheet("Bids", cell_overwrite_ok=True), book.add_sheet("Old")
    for merge in merges:
        sheet.merge(*merge)
    for r, c, cell in cells_of(rows):
        value = xlwt.Formula(cell.value[1:]) if str(cell.value).startswith("=") else cell.value
        sheet.write(r, c, value, xlwt.easyxf(num_format_str=cell.number_format))
    for r in hidden_rows:
        sheet.row(r).hidden = True
    if hidden_column:
        sheet.col(hidden_column).hidden = True
    old.write(0, 0, "Aircraft")
    old.visibility = 1
    book.save(output)
    return output.getvalue()


def by_odfpy(rows, hidden_rows=(), merges=(), hidden_column=None):
    book, output, sheet = opendocument.OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="Bids")
    for c in range(3):
        sheet.addElement(table.TableColumn(visibility="collapse" if c == hidden_column else "visible"))
    spans = {(t, left): (b - t + 1, right - left + 1) for t, b, left, right in merges}
    for r, cells in enumerate(rows):
        sheet.addElement(row := table.TableRow(visibility="filter" if r in hidden_rows else "visible"))
        for c, cell in enumerate(map(styled, cells)):
            row.addElement(ods_cell(cell, *spans.get((r, c), (1, 1))))
    hidden = style.Style(name="unseen", family="table")
    hidden.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(hidden)
    old = table.Table(name="Old", stylename=hidden)
    old.addElement(row := table.TableRow())
    row.addElement(ods_cell(styled("Aircraft"), 1, 1))
    for each in (old, sheet):
        book.spreadsheet.addElement(each)
    book.write(output)
    return output.getvalue()


def ods_cell(cell, down, across):
    if cell.value is None:
        return table.TableCell()
    if str(cell.value).startswith("="):
        return table.TableCell(formula=f"of:{cell.value}")
    kind = (
        {"valuetype": "string"}
        if isinstance(cell.value, str)
        else {"valuetype": "float", "value": cell.value}
    )
    made = table.TableCell(numberrowsspanned=down, numbercolumnsspanned=across, **cell.attributes or kind)
    made.addElement(text.P(text=cell.shown or str(cell.value)))
    return made


def styled(cell):
    return cell if isinstance(cell, Styled) else Styled(cell, "General")


def cells_of(rows):
    return [
        (r, c, styled(cell)) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None
    ]


writers = pytest.mark.parametrize("write", [by_xlsxwriter, by_xlwt, by_odfpy])


@writers
def test_a_workbook_reads_as_its_author_sees_it_and_the_rest_is_named(write):
    rows = [
        ["Bids for Monday"],
        HEADER,
        [Styled(7, "000", "007"), CLOCK, Styled(1250, '_("$"* #,##0.00_);[Red]("$"#,##0.00)', "$1,250.00")],
        [None, MOMENT, 0.1 + 0.2],
        ["N2", "9:00", 99],
        ["Afternoon"],
        [Styled(12, '"N"000', "N012"), 1405, 3, "a note"],
        ["Total", None, "=SUM(C3:C7)"],
    ]
    data = write(rows, hidden_rows=[4], merges=[(2, 3, 0, 0), (5, 5, 0, 2)], hidden_column=2)
    values, warnings = read(data, COLUMNS)
    assert [(name, when, str(bid)) for name, when, bid in values] == [
        ("007", time(8, 5), "1250"),
        ("007", datetime(2027, 3, 4, 16, 30, tzinfo=UTC), "0.3"),
        ("N012", time(14, 5), "3"),
    ]
    assert warnings == [
        'The hidden sheet "Old" was not read.',
        "Row 1 (above the header) was not read.",
        "Row 5 (hidden) was not read.",
        "Row 8 (totals) was not read.",
        "Row 6 (a heading) was not read.",
        'The column "Bid" is hidden, and was read all the same.',
        "Column D has no title, and was not read.",
    ]


@writers
def test_an_amount_that_is_not_what_it_seems_is_refused(write):
    rows = [
        HEADER,
        ["N1", CLOCK, "=100+20"],
        ["N2", CLOCK, Styled(120, "#,##0.00\\ [$€-407]", "120,00 €")],
        ["N3", CLOCK, Styled(0.5, "0%", "50%")],
        ["N4", "8:05"],
    ]
    assert [
        line.split(";")[0] for line in refusal(write(rows, merges=[(4, 4, 1, 2)]), COLUMNS).splitlines()
    ] == [
        "row 2, column Bid: holds a formula with no saved value",
        'row 3, column Bid: "€" does not stand for USD',
        'row 4, column Bid: "%" does not stand for USD',
        "row 5, column Bid: is merged with the cell to its left",
    ]


def test_a_formula_that_a_spreadsheet_has_worked_out_may_be_zero():
    data = by_xlsxwriter([HEADER, ["N1", None, "=1-1"]])
    saved = repacked(data, "xl/workbook.xml", lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""))
    assert read(saved, COLUMNS)[0] == [("N1", None, 0)]


def repeated(element, count):
    data = by_odfpy([HEADER, ["N1", None, 5]])
    head, tail = (b"<table:table-row", b"rows") if element == "row" else (b"<table:table-cell", b"columns")

    def change(xml):
        before, _, after = xml.rpartition(head)
        return before + head + b' table:number-%b-repeated="%d"' % (tail, count) + after

    return repacked(data, "content.xml", change)


def test_an_ods_run_is_spelt_out_only_within_the_limits():
    assert len(read(repeated("row", 3), COLUMNS)[0]) == 3
    assert "limit of 50,000 rows" in refusal(repeated("row", 10**12), COLUMNS)
    assert "limit of 100 columns" in refusal(repeated("cell", 10**12), COLUMNS)


def test_empty_runs_and_entities_cost_nothing():
    data, end = by_odfpy([HEADER, ["N1", None, 5]]), b"</table:table></office:spreadsheet>"
    run = b'<table:table-row table:number-rows-repeated="999999999">'
    run += b'<table:table-cell table:number-columns-repeated="999999999"/></table:table-row>'
    assert len(read(repacked(data, "content.xml", lambda xml: xml.replace(end, run + end)), COLUMNS)[0]) == 1
    entity = b'<!DOCTYPE a [<!ENTITY x "xx">]><office:document-content'
    swelling = repacked(data, "content.xml", lambda xml: xml.replace(b"<office:document-content", entity))
    assert "damaged" in refusal(swelling, COLUMNS)


def test_a_merge_of_the_whole_sheet_is_refused():
    data = by_xlsxwriter([HEADER, ["N1"]], merges=[(1, 2, 0, 0)])
    whole = repacked(data, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"A2:A3", b"A2:XFD1048576"))
    assert "limit of 200,000 merged cells" in refusal(whole, COLUMNS)


def test_a_small_xls_file_that_would_swell(monkeypatch):
    monkeypatch.setattr(xls, "MAX_MEMORY", 64 * 2**20)
    assert read(by_xlwt([HEADER, ["N1"]]), COLUMNS)[0] == [("N1", None, None)]
    # A bare stream of records, with one number in the last column of each row.
    numbers = b"".join(struct.pack("<5Hd", 0x203, 14, row, 255, 0, 1) for row in range(2**16))
    book = xlwt.Workbook()
    book.add_sheet("Bids")
    stream, output = book.get_biff_data(), io.BytesIO()
    xlwt.CompoundDoc.XlsDoc().save(output, stream[:-4] + numbers + stream[-4:])
    assert "limit of 64 MB in memory" in refusal(output.getvalue(), COLUMNS)


def test_an_xls_file_is_given_only_so_long(monkeypatch):
    monkeypatch.setattr(xls, "MAX_SECONDS", 0)
    assert "limit of 0 seconds" in refusal(by_xlwt([HEADER]), COLUMNS)
