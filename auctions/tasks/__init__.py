"""Celery tasks: thin callers of services, taking IDs."""
