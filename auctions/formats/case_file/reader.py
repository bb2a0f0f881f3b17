"""Reads a whole case file, and works out who operates each aircraft."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from auctions.formats import fields, json_text
from auctions.formats.case_file.flights import FlightReader
from auctions.formats.case_file.network import NetworkReader, read_limit
from auctions.formats.case_file.timing import read_timeline
from auctions.formats.case_file.writer import FORMAT_VERSION
from auctions.formats.errors import FormatError, Problems, within
from auctions.formats.fields import Keys, Object, Strays
from auctions.formats.text import check_size, decode, encoding_warnings, listed, shown
from auctions.mechanism.case import Case, Operator, Pricing
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT, MAX_BID, MAX_VERTIPORTS, size_fault

MAX_BYTES = 50 * 2**20
MAX_SECTORS = MAX_VERTIPORTS
MAX_LIMITS = 10_000
MAX_SEED = 2**64
MIN_WEIGHT, MAX_WEIGHT = Decimal("0.000001"), 1_000_000

_CASE = Keys(
    "timing_info vertiports flights",
    "fleets sectors congestion_params limits format_version pricing seed currency description",
)
_CONGESTION = Keys("", "lambda C C_arrival C_departure C_sector")
_FLEET = Keys("members", "rho name")
_AUTHORS_OTHER_KEYS = (
    "routes",
    "budget_constraint",
    "decay_factor",
    "auction_frequency",
    "auction_start",
    "auction_end",
)


def read_case(data: bytes) -> tuple[Case, tuple[str, ...]]:
    """The case in a file, and the warnings that the user should see."""
    check_size(data, MAX_BYTES)
    text, encoding = decode(data)
    case, warnings = case_from_json(json_text.parse(text))
    return case, (*encoding_warnings(encoding), *warnings)


def case_from_json(value: Any) -> tuple[Case, tuple[str, ...]]:
    strays = Strays(_AUTHORS_OTHER_KEYS)
    document = fields.mapping(value, "the case")
    # A newer file may have other keys, so its version is the thing to report.
    version = fields.version(fields.optional(document, "format_version", FORMAT_VERSION), FORMAT_VERSION)
    document = _CASE.read(document, strays)
    with within("timing_info"):
        timeline = read_timeline(document["timing_info"], strays)
    flights = fields.mapping(document["flights"], "flights", MAX_AIRCRAFT, "aircraft")
    with within("congestion_params"):
        congestion = _CONGESTION.read(fields.optional(document, "congestion_params", {}), strays)
        congestion_weight = read_congestion_weight(fields.optional(congestion, "lambda", 0))
    vertiports, sectors = NetworkReader(timeline, strays).read(
        fields.mapping(document["vertiports"], "vertiports", MAX_VERTIPORTS, "vertiports"),
        fields.mapping(fields.optional(document, "sectors", {}), "sectors", MAX_SECTORS, "sectors"),
        congestion,
    )
    operators, warnings = _operators(fields.optional(document, "fleets", {}), flights, strays)

    problems = Problems()
    limits, aircraft = [], {}
    given_limits = fields.sequence(fields.optional(document, "limits", []), "limits", MAX_LIMITS)
    for number, limit in enumerate(given_limits, 1):
        with problems.at(f"limit {number}"):
            limits.append(read_limit(limit, vertiports, strays))
    reader = FlightReader(timeline, vertiports, sectors, strays)
    for key, flight in flights.items():
        with problems.at(f"aircraft {shown(key)}"):
            aircraft[key] = reader.read(key, flight, operators[key].id)
    problems.refuse_if_any()
    if reader.doubtful_stays:
        warnings.append(
            "A request that leaves at time 0 for where the aircraft already is counts as its stay value, and "
            f"only the highest counts. Check the requests of {listed(dict.fromkeys(reader.doubtful_stays))}."
        )

    case = Case(
        timeline=timeline,
        vertiports=vertiports,
        operators={operator.id: operator for operator in operators.values()},
        aircraft=aircraft,
        sectors=sectors,
        limits=tuple(limits),
        congestion_weight=congestion_weight,
        pricing=fields.choice(fields.optional(document, "pricing", Pricing.PSEUDO_BID), "pricing", Pricing),
        seed=read_seed(fields.optional(document, "seed", 0)),
        currency=fields.text(fields.optional(document, "currency", ""), "currency"),
        version=version,
    )
    if fault := size_fault(case):
        raise FormatError.at("", fault)
    return case, (*warnings, *strays.warnings())


def read_congestion_weight(value: Any) -> Decimal:
    return fields.number(value, "lambda", 0, MAX_BID)


def read_seed(value: Any) -> int:
    return fields.whole(value, "seed", -MAX_SEED, MAX_SEED)


def _operators(value: Any, flights: Collection[str], strays: Strays) -> tuple[dict[str, Operator], list[str]]:
    """The operator of each aircraft."""
    fleets = fields.mapping(value, "fleets", MAX_AIRCRAFT, "fleets")
    owners: dict[str, Operator] = {}
    unknown: dict[str, None] = {}
    problems = Problems()
    for key, given in fleets.items():
        with problems.at(f"fleet {shown(key)}"):
            fleet = {"members": given} if isinstance(given, list) else _FLEET.read(given, strays)
            operator = _operator(key, fleet)
            for member in fields.sequence(fleet["members"], "members", MAX_AIRCRAFT, "aircraft"):
                name = fields.identifier(member, "members")
                if name not in flights:
                    unknown[name] = None
                elif owners.setdefault(name, operator) is not operator:
                    cause = f"aircraft {shown(name)} is also in fleet {shown(owners[name].id)}"
                    raise FormatError.at("members", cause)
    problems.refuse_if_any()

    alone = [name for name in flights if name not in owners]
    for name in alone:
        if name in fleets:
            cause = "is in no fleet, and cannot be an operator of its own because a fleet has the same ID"
            raise FormatError.at(f"aircraft {shown(name)}", cause)
        owners[name] = Operator(name, name)
    warnings = []
    if unknown:
        warnings.append(f"These fleet members are not under flights, and were ignored: {listed(unknown)}.")
    if alone:
        warnings.append(
            f"These aircraft are in no fleet, so each is an operator of its own: {listed(alone)}."
        )
    return owners, warnings


def _operator(key: str, fleet: Object) -> Operator:
    return Operator(
        id=fields.identifier(key),
        name=fields.text(fields.optional(fleet, "name", key), "name"),
        weight=fields.number(fields.optional(fleet, "rho", 1), "rho", MIN_WEIGHT, MAX_WEIGHT),
    )
