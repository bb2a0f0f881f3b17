"""Celery tasks: thin callers of services, taking IDs."""

__all__ = ["health", "money", "notices", "rounds", "studies"]
