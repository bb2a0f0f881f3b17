"""A made-up market around San Francisco Bay, for `demo` and `simulate`. It uses only the services."""

__all__ = ["bay", "books", "demand", "fees", "history", "reporting", "seed", "simulation", "tactics"]
