"""Roles and API tokens."""

__all__ = ["roles", "tokens"]
