"""Branch and cut, for rounds whose relaxation splits many aircraft. See docs/performance.md."""

__all__ = ["congestion", "cuts", "heuristics", "lean", "rows", "search", "spans", "tree"]
