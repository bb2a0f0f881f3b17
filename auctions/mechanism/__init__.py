"""The mathematics: frozen dataclasses in, frozen dataclasses out. No Django, no Celery."""
