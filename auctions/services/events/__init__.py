"""The feeds of events, and the webhooks that deliver them."""

__all__ = ["feed"]
