"""The case file: the JSON of the paper's authors, with the additions in docs/formats.md."""

from auctions.formats.case_file.reader import (
    MAX_BYTES,
    case_from_json,
    read_case,
    read_congestion_weight,
    read_seed,
)
from auctions.formats.case_file.writer import case_to_json, write_case

__all__ = [
    "MAX_BYTES",
    "case_from_json",
    "case_to_json",
    "read_case",
    "read_congestion_weight",
    "read_seed",
    "write_case",
]
