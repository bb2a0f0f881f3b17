"""Gunicorn's settings: `gunicorn --config python:vertiport_site.web_server`."""

from django.conf import settings

from vertiport_site import environment as env

wsgi_app = "vertiport_site.wsgi:application"
preload_app = True  # so that a failed start-up check stops the server, and not one worker after another
worker_class = "gthread"
workers = env.count("WEB_CONCURRENCY", 2, least=1)
threads = 4  # each holds a database connection
graceful_timeout = 20
control_socket_disable = True
logconfig_dict = settings.LOGGING
