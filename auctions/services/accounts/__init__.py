"""Operators, users and API tokens."""

__all__ = ["tokens", "users"]
