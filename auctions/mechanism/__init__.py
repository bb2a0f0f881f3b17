"""One round, on frozen dataclasses. No Django, no Celery."""

__all__ = ["analysis", "case", "checker", "clearing", "feasibility", "repair"]
