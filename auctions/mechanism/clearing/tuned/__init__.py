"""The tuned engine: the same network, contracted, on highspy directly. See docs/performance.md."""

__all__ = [
    "arrays",
    "contraction",
    "engine",
    "hard",
    "program",
    "relaxation",
    "search",
    "simplex",
    "sketch",
    "standing",
]
