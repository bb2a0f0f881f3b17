"""Questions across weeks. `questions` lists them, and each is answered in the one `shape`."""

__all__ = [
    "closures",
    "conduct",
    "demand",
    "earnings",
    "gains",
    "names",
    "pooled_prices",
    "prices",
    "progress",
    "questions",
    "shape",
    "sizes",
]
