"""A cleared round's record: all that a stranger needs to check it, and the digests that seal it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from typing import Any

from auctions.formats import fields, json_text
from auctions.formats.case_file import case_from_json, case_to_json
from auctions.formats.errors import FormatError, Problem, within
from auctions.formats.fields import Keys
from auctions.formats.numerals import plain
from auctions.formats.record.hashing import HEX_DIGEST, case_parts, result_parts, sha256
from auctions.formats.record.receipts import Opening
from auctions.formats.record.result import MAX_VALUES, result_from_json, result_to_json
from auctions.formats.text import check_size, decode, shown
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result

FORMAT_VERSION = 2
"""Only a bounded result needs it. Any other record is written as version 1, which every release reads."""
MAX_BYTES = 200 * 2**20

_KEYS = "format_version round imported previous digest case result receipts openings parts"
_RECORD, _BOUNDED_RECORD = Keys(_KEYS), Keys(f"{_KEYS} max_gap")
_OPENING = Keys("aircraft version salt")


@dataclass(frozen=True, slots=True)
class Record:
    round_id: int
    case: Case
    result: Result
    receipts: tuple[str, ...]
    """The published list, with every version of every menu."""
    openings: tuple[Opening, ...]
    """Those of the menus that counted."""
    previous: str
    """The digest of the round before in the chain, or "" for the first."""
    imported: bool
    claimed_parts: Mapping[str, str] | None = field(default=None, compare=False, repr=False)
    """The digests of the parts as a file listed them. None if the record came from no file."""
    max_gap: Decimal | None = None
    """The share that the round's terms allowed. Only the record of a bounded result has it."""


def digest(record: Record) -> str:
    return digest_of_parts(part_digests(record))


def write_record(record: Record) -> str:
    parts = part_digests(record)
    terms = {} if record.max_gap is None else {"max_gap": record.max_gap}
    document = {
        "format_version": FORMAT_VERSION if terms else 1,
        "round": record.round_id,
        "imported": record.imported,
        **terms,
        "previous": record.previous,
        "digest": digest_of_parts(parts),
        "case": case_to_json(record.case),
        "result": result_to_json(record.case, record.result),
        "receipts": record.receipts,
        "openings": [{"aircraft": o.aircraft, "version": o.version, "salt": o.salt} for o in record.openings],
        "parts": parts,
    }
    return json_text.dumps(document, levels=3) + "\n"


def read_record(data: bytes) -> tuple[Record, str]:
    """The record in a file, and the digest that it claims. Reading does not verify it."""
    check_size(data, MAX_BYTES)
    document = fields.mapping(json_text.parse(decode(data)[0], MAX_VALUES), "the record")
    if "flights" in document:
        raise FormatError.at("", "this is a case file, not a record; export_round writes records")
    version = fields.version(document.get("format_version", 1), FORMAT_VERSION)
    document = (_RECORD if version == 1 else _BOUNDED_RECORD).read(document)
    with within("case"):
        case, warnings = case_from_json(document["case"])
        if warnings:
            # The market writes nothing that draws a warning, and what is ignored is not sealed.
            raise FormatError(Problem("", f"a record allows no warning: {warning}") for warning in warnings)
    with within("result"):
        result = result_from_json(document["result"])
    record = Record(
        round_id=fields.whole(document["round"], "round", 0, 2**63),
        case=case,
        result=result,
        receipts=tuple(
            _hex(entry, "receipts") for entry in fields.sequence(document["receipts"], "receipts")
        ),
        openings=tuple(
            _opening(entry, number)
            for number, entry in enumerate(fields.sequence(document["openings"], "openings"), 1)
        ),
        previous="" if document["previous"] == "" else _hex(document["previous"], "previous"),
        imported=fields.flag(document["imported"], "imported"),
        claimed_parts={
            fields.text(name, "parts", None): _hex(entry, f"parts, {shown(name)}")
            for name, entry in fields.mapping(document["parts"], "parts").items()
        },
        max_gap=fields.number(document["max_gap"], "max_gap", 0, 1) if version > 1 else None,
    )
    return record, _hex(document["digest"], "digest")


def _hex(value: Any, key: str) -> str:
    if not HEX_DIGEST.fullmatch(fields.text(value, key)):
        raise FormatError.at(key, f'"{shown(value)}" is not a SHA-256 digest of 64 characters 0-9 and a-f')
    return value


def _opening(value: Any, number: int) -> Opening:
    with within(f"opening {number}"):
        opening = _OPENING.read(value)
        return Opening(
            aircraft=fields.identifier(opening["aircraft"], "aircraft"),
            version=fields.whole(opening["version"], "version"),
            salt=fields.text(opening["salt"], "salt"),
        )


def part_digests(record: Record) -> dict[str, str]:
    """A digest for each part of the record, by name."""
    own = {
        "round": [record.round_id, record.imported],
        "link to the previous round": record.previous,
        "list of receipts": sorted(record.receipts),
        "list of openings": sorted([o.aircraft, o.version, o.salt] for o in record.openings),
    }
    if record.max_gap is not None:
        own["allowed gap"] = plain(record.max_gap)
    parts = chain(own.items(), case_parts(record.case), result_parts(record.result))
    return {name: sha256(name, values) for name, values in parts}


def digest_of_parts(parts: Mapping[str, str]) -> str:
    return sha256("vertiport-exchange/record/1", sorted(parts.items()))
