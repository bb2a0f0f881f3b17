"""A cleared round's record: all that a stranger needs to check it, and the digests that seal it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC
from decimal import Decimal
from itertools import groupby
from typing import Any

from auctions.formats import fields, json_text
from auctions.formats.case_file import case_from_json, case_to_json
from auctions.formats.errors import FormatError, Problem, within
from auctions.formats.fields import Keys
from auctions.formats.hashing import HEX_DIGEST, leg_values, menu_values, sha256
from auctions.formats.numerals import plain
from auctions.formats.receipts import Opening
from auctions.formats.result_file import MAX_VALUES, result_from_json, result_to_json
from auctions.formats.text import check_size, decode, shown
from auctions.mechanism.case import Case, Profile, Sector, Vertiport
from auctions.mechanism.result import Result

FORMAT_VERSION = 1
MAX_BYTES = 200 * 2**20

_RECORD = Keys("format_version round imported previous digest case result receipts openings parts")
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


def digest(record: Record) -> str:
    return digest_of_parts(part_digests(record))


def write_record(record: Record) -> str:
    parts = part_digests(record)
    document = {
        "format_version": FORMAT_VERSION,
        "round": record.round_id,
        "imported": record.imported,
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
    fields.version(document.get("format_version", 1), FORMAT_VERSION)
    document = _RECORD.read(document)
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


# What follows defines format version 1. A change to any name, order or spelling breaks every stored chain.


def digest_of_parts(parts: Mapping[str, str]) -> str:
    return sha256("vertiport-exchange/record/1", sorted(parts.items()))


def part_digests(record: Record) -> dict[str, str]:
    """A digest for each part of the record, under a name that tells a reader where it is."""
    parts = {
        "round": [record.round_id, record.imported],
        "link to the previous round": record.previous,
        "list of receipts": sorted(record.receipts),
        "list of openings": sorted([o.aircraft, o.version, o.salt] for o in record.openings),
        **_case_parts(record.case),
        **_result_parts(record.result),
    }
    return {name: sha256(name, values) for name, values in parts.items()}


def _case_parts(case: Case) -> dict[str, Any]:
    timeline, clock = case.timeline, case.timeline.clock
    real_time = clock and [clock.starts_at.astimezone(UTC).isoformat(), clock.slot_minutes, clock.time_zone]
    parts: dict[str, Any] = {
        "timing": [timeline.slots, timeline.start, timeline.step, real_time],
        "terms": [plain(case.congestion_weight), case.pricing, case.seed, case.currency],
    }
    for key, vertiport in case.vertiports.items():
        parts[f"vertiport {key}"] = _site(vertiport)
        parts[f"arrivals at vertiport {key}"] = _profile(vertiport.arrivals)
        parts[f"departures at vertiport {key}"] = _profile(vertiport.departures)
        parts[f"stands at vertiport {key}"] = _profile(vertiport.stands)
    for key, sector in case.sectors.items():
        parts[f"sector {key}"] = [*_site(sector), _profile(sector.traffic)]
    for number, limit in enumerate(case.limits, 1):
        parts[f"limit {number}"] = [
            limit.vertiports,
            limit.movements,
            limit.window,
            limit.maximum,
            limit.earlier,
        ]
    for key, operator in case.operators.items():
        parts[f"operator {key}"] = [operator.name, plain(operator.weight)]
    for key, aircraft in case.aircraft.items():
        inbound = aircraft.inbound and [aircraft.inbound.origin, aircraft.inbound.departed]
        parts[f"aircraft {key}"] = [
            aircraft.operator,
            aircraft.origin,
            plain(aircraft.appears),
            inbound,
            leg_values(aircraft.committed),
        ]
        if aircraft.routes or aircraft.stay_value:
            parts[f"menu of aircraft {key}"] = menu_values(aircraft)
    return parts


def _result_parts(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "totals": [plain(result.welfare), plain(result.weighted_bids), plain(result.congestion)],
        "warnings and seconds": [result.warnings, _float(result.seconds)],
        **{f"grant to aircraft {key}": route for key, route in sorted(result.allocation.items())},
        **{f"charge of operator {key}": plain(amount) for key, amount in sorted(result.payments.items())},
        **{
            f"counterfactual of operator {key}": sorted(allocation.items())
            for key, allocation in sorted(result.counterfactuals.items())
        },
    }


def _site(place: Vertiport | Sector) -> list[str]:
    return [place.name, _float(place.latitude), _float(place.longitude)]


def _profile(profile: Profile) -> list[Any]:
    """Capacities and tables as runs of equal slots: [value, how many slots]."""
    return [
        [[capacity, len(list(run))] for capacity, run in groupby(profile.capacity)],
        [[list(map(plain, table)), len(list(run))] for table, run in groupby(profile.congestion)],
    ]


def _float(value: float) -> str:
    return plain(Decimal(repr(float(value))))
