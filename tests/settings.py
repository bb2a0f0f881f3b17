from vertiport_site.settings import *  # noqa: F403
