"""What clearing a round gives, and the ways in which it can fail."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from auctions.mechanism.case.inputs import Allocation


class Status(StrEnum):
    OPTIMAL = "optimal"
    UNPROVEN = "unproven"
    FIRST_COME = "fcfs"


@dataclass(frozen=True, slots=True)
class Result:
    """A checked outcome. Only the payments are rounded."""

    status: Status
    allocation: Allocation
    welfare: Decimal
    weighted_bids: Decimal
    congestion: Decimal
    """The sum of the congestion tables, before the congestion weight."""
    payments: Mapping[str, Decimal]
    counterfactuals: Mapping[str, Allocation] = field(default_factory=dict)
    """For each operator, the best allocation without its bids. Empty when nobody is priced."""
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0


class ClearingError(Exception):
    """The round has no result. The message names no bid."""


class UnprovenError(ClearingError):
    """A solve ended without a proof of optimality, so no price may be issued."""

    def __init__(self, message: str, best: Allocation | None = None) -> None:
        super().__init__(message)
        self.best = best
        """The best feasible allocation found for the real bids, if any."""


class CheckError(ClearingError):
    """A result breaks a rule."""
