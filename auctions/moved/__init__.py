"""Keeps the names of earlier releases working, with a warning. Nothing in the project uses one."""

from auctions.moved.finder import MovedWarning, install

__all__ = ["MovedWarning", "install"]
