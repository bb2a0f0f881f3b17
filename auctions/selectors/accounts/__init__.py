"""Roles, who has access and who may write, and API tokens."""

__all__ = ["access", "roles", "tokens", "writing"]
