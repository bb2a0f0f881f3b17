"""CSV files and workbooks, read as people save them and written so that text stays text."""

from auctions.formats.tables.columns import Column
from auctions.formats.tables.reader import Row, read_table
from auctions.formats.tables.sheets import MAX_BYTES, MAX_ROWS
from auctions.formats.tables.writer import Sheet, write_csv, write_xlsx

__all__ = ["MAX_BYTES", "MAX_ROWS", "Column", "Row", "Sheet", "read_table", "write_csv", "write_xlsx"]
