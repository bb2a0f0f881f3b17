"""`{% live_head %}`, which a page with the live map has in its head."""

from typing import Any

from django import template

from frontend.replay.assets import LIVE_SCRIPTS, STYLES
from frontend.templatetags.maps import map_head

register = template.Library()


@register.inclusion_tag("maps/head.html")
def live_head() -> dict[str, Any]:
    head = map_head()
    return head | {"styles": (*head["styles"], *STYLES), "scripts": (*head["scripts"], *LIVE_SCRIPTS)}
