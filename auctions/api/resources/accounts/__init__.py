"""Users, operators and their rights."""

__all__ = ["colleagues", "users"]
