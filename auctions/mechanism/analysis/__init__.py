"""Questions about a round: explanations, studies, fairness, first come first served, repricing."""

__all__ = ["bottlenecks", "explain", "fairness", "first_come", "repricing", "studies"]
