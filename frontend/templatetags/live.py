"""`{% live_head %}`, which a page with the live map has in its head."""

from typing import Any

from django import template

from frontend.maps import assets
from frontend.replay.assets import LIVE_SCRIPTS, STYLES

register = template.Library()


@register.inclusion_tag("maps/head.html")
def live_head() -> dict[str, Any]:
    return {"styles": (*assets.STYLES, *STYLES), "scripts": (*assets.SCRIPTS, *LIVE_SCRIPTS)}
