"""Celery tasks: thin callers of services, taking IDs."""

__all__ = ["events", "health", "money", "notices", "rounds", "studies"]
