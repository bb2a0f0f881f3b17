"""Making a granted schedule feasible again after a disruption."""

from auctions.mechanism.case.policy import Policy
from auctions.mechanism.repair.at_risk import at_risk
from auctions.mechanism.repair.plan import Plan, Stranded, conflicts, repair
from auctions.mechanism.repair.state import Grant, Schedule

__all__ = ["Grant", "Plan", "Policy", "Schedule", "Stranded", "at_risk", "conflicts", "repair"]
