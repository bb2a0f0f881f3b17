"""A result as JSON: what `clear_case --json` prints, and what a record holds."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from auctions.formats import fields, json_text
from auctions.formats.errors import FormatError, within
from auctions.formats.fields import Keys, Object
from auctions.formats.numerals import MAX_PLACES
from auctions.formats.text import shown
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result, Status

MAX_VALUES = 4 * json_text.MAX_VALUES
"""A result holds one allocation for each operator, so it can be larger than its case."""

Value = TypeVar("Value")

_MAX_AMOUNT = 10**40
_RESULT = Keys(
    "status welfare weighted_bids congestion allocation payments warnings seconds",
    "counterfactuals welfare_bound counterfactual_bounds charge_ranges",
)


def write_result(case: Case, result: Result) -> str:
    return json_text.dumps(result_to_json(case, result)) + "\n"


def read_result(text: str) -> Result:
    return result_from_json(json_text.parse(text, MAX_VALUES))


def result_to_json(case: Case, result: Result) -> Object:
    return {
        "status": result.status,
        "welfare": result.welfare,
        "weighted_bids": result.weighted_bids,
        "congestion": result.congestion,
        "allocation": {**dict.fromkeys(case.aircraft), **result.allocation},
        "payments": dict(sorted(result.payments.items())),
        "counterfactuals": {
            operator: dict(sorted(allocation.items()))
            for operator, allocation in sorted(result.counterfactuals.items())
        },
        **_bounds_to_json(result),
        "warnings": result.warnings,
        "seconds": result.seconds,
    }


def result_from_json(value: Any) -> Result:
    given = _RESULT.read(value)
    return Result(
        status=fields.choice(given["status"], "status", Status),
        allocation=_allocation(given["allocation"], "allocation"),
        welfare=_amount(given["welfare"], "welfare"),
        weighted_bids=_amount(given["weighted_bids"], "weighted_bids"),
        congestion=_amount(given["congestion"], "congestion"),
        payments=_by_operator(given, "payments", _amount),
        counterfactuals=_by_operator(given, "counterfactuals", _allocation),
        warnings=tuple(
            fields.text(line, "warnings", None) for line in fields.sequence(given["warnings"], "warnings")
        ),
        seconds=float(fields.number(given["seconds"], "seconds", 0, fields.MAX_WHOLE, fields.FLOAT_PLACES)),
        welfare_bound=_amount(given["welfare_bound"], "welfare_bound") if "welfare_bound" in given else None,
        counterfactual_bounds=_by_operator(given, "counterfactual_bounds", _amount),
        charge_ranges=_by_operator(given, "charge_ranges", _range),
    )


def _bounds_to_json(result: Result) -> Object:
    """Only a bounded result has these keys."""
    if result.welfare_bound is None:
        return {}
    return {
        "welfare_bound": result.welfare_bound,
        "counterfactual_bounds": dict(sorted(result.counterfactual_bounds.items())),
        "charge_ranges": dict(sorted(result.charge_ranges.items())),
    }


def _by_operator(given: Object, key: str, read: Callable[[Any, str], Value]) -> dict[str, Value]:
    return {
        fields.identifier(operator, key): read(value, f"{key}, {shown(operator)}")
        for operator, value in fields.mapping(given.get(key, {}), key).items()
    }


def _range(value: Any, key: str) -> tuple[Decimal, Decimal]:
    ends = fields.sequence(value, key)
    if len(ends) != 2:
        raise FormatError.at(key, "must be a list of the least and the most")
    return _amount(ends[0], key), _amount(ends[1], key)


def _amount(value: Any, key: str) -> Decimal:
    # A total sums products of two of the case's numbers.
    return fields.number(value, key, -_MAX_AMOUNT, _MAX_AMOUNT, 2 * MAX_PLACES)


def _allocation(value: Any, key: str) -> dict[str, str]:
    with within(key):
        return {
            fields.identifier(aircraft): fields.identifier(route, shown(aircraft))
            for aircraft, route in fields.mapping(value, "").items()
            if route is not None
        }
