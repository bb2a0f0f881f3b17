"""The ways to choose what to cancel. They stand apart from the repair, which loads a solver."""

from enum import StrEnum


class Policy(StrEnum):
    EFFICIENCY = "efficiency"
    CONGESTION = "congestion"
    RANDOM = "random"
