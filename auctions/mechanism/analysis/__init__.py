"""Questions about a round: explanations, studies, fairness, first come first served."""

__all__ = ["explain", "fairness", "first_come", "studies"]
