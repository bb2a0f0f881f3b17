"""What clearing a round gives, and the ways in which it can fail."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from auctions.mechanism.case.inputs import Allocation
from auctions.mechanism.case.money import exactly


class Status(StrEnum):
    OPTIMAL = "optimal"
    BOUNDED = "bounded"
    UNPROVEN = "unproven"
    FIRST_COME = "fcfs"


@dataclass(frozen=True, slots=True)
class Finding:
    """How far one solve came."""

    without: str | None
    """The operator whose counterfactual it sought, or None if it sought the allocation."""
    allocation: Allocation
    """The best that it found."""
    gap: Decimal | None
    """A proven limit on the welfare by which any other beats that. None if it proved no limit."""

    @property
    def proven(self) -> bool:
        return self.gap == 0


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
    welfare_bound: Decimal | None = None
    """No allocation has a higher welfare. Only a bounded result has this and the next two."""
    counterfactual_bounds: Mapping[str, Decimal] = field(default_factory=dict)
    """For each operator, no counterfactual has a higher welfare without its bids."""
    charge_ranges: Mapping[str, tuple[Decimal, Decimal]] = field(default_factory=dict)
    """For each operator, the least and the most that its exact charge can be, for what it has won."""

    @property
    def gap(self) -> Decimal:
        """The most welfare that a bounded result can have missed. 0 for any other."""
        with exactly():
            return Decimal(0) if self.welfare_bound is None else self.welfare_bound - self.welfare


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
