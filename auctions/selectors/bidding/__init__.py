"""Menus, what is still free, and an operator's desk."""

__all__ = ["desk", "free_capacity", "menus"]
