"""Pages as a dispatcher reads them."""

from html import unescape

from django.utils.html import strip_tags


def words(response):
    return " ".join(unescape(strip_tags(response.text.replace("<", " <"))).split())


def at(world, slot):
    """The clock time of a slot of the world's round."""
    return f"{world.round.grid.time(slot).astimezone(world.round.zone):%H:%M}"
