"""The market's settings and terms."""

__all__ = ["configuration", "terms"]
