"""Celery tasks: thin callers of services, taking IDs."""

__all__ = ["health", "notices", "rounds", "studies"]
