"""Celery tasks: thin callers of services, taking IDs."""

__all__ = ["answers", "events", "health", "money", "notices", "rounds", "studies"]
