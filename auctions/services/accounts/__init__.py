"""Operators, users, how they sign in, and API tokens."""

__all__ = ["access", "addresses", "colleagues", "factors", "founding", "links", "sign_on", "tokens", "users"]
