"""The feeds of events, and the webhooks that deliver them."""

__all__ = ["delivering", "feed", "pruning", "sending", "webhooks"]
