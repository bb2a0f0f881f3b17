"""A result as JSON: what `clear_case --json` prints, and what a record holds."""

from decimal import Decimal
from typing import Any

from auctions.formats import fields, json_text
from auctions.formats.errors import within
from auctions.formats.fields import Keys, Object
from auctions.formats.numerals import MAX_PLACES
from auctions.formats.text import shown
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result, Status

MAX_VALUES = 4 * json_text.MAX_VALUES
"""A result holds one allocation for each operator, so it can be larger than its case."""

_MAX_AMOUNT = 10**40
_RESULT = Keys(
    "status welfare weighted_bids congestion allocation payments warnings seconds", "counterfactuals"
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
        "warnings": result.warnings,
        "seconds": result.seconds,
    }


def result_from_json(value: Any) -> Result:
    given = _RESULT.read(value)
    counterfactuals = fields.mapping(given.get("counterfactuals", {}), "counterfactuals")
    return Result(
        status=fields.choice(given["status"], "status", Status),
        allocation=_allocation(given["allocation"], "allocation"),
        welfare=_amount(given["welfare"], "welfare"),
        weighted_bids=_amount(given["weighted_bids"], "weighted_bids"),
        congestion=_amount(given["congestion"], "congestion"),
        payments={
            fields.identifier(operator, "payments"): _amount(amount, f"payments, {shown(operator)}")
            for operator, amount in fields.mapping(given["payments"], "payments").items()
        },
        counterfactuals={
            fields.identifier(operator, "counterfactuals"): _allocation(
                flown, f"counterfactuals, {shown(operator)}"
            )
            for operator, flown in counterfactuals.items()
        },
        warnings=tuple(
            fields.text(line, "warnings", None) for line in fields.sequence(given["warnings"], "warnings")
        ),
        seconds=float(fields.number(given["seconds"], "seconds", 0, fields.MAX_WHOLE, fields.FLOAT_PLACES)),
    )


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
