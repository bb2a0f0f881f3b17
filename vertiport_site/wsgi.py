import os

from django.core.wsgi import get_wsgi_application

from vertiport_site.checks import refuse_unsound_start

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vertiport_site.settings")
application = get_wsgi_application()
refuse_unsound_start()
