# Importing the Celery application makes it the current one in every process.
from vertiport_site.celery import app as celery_app

__all__ = ["celery_app"]
