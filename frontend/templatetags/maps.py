"""`{% map_head %}`, which every page with a map has in its head."""

from typing import Any

from django import template

from frontend.maps.assets import SCRIPTS, STYLES
from frontend.maps.ground import ground_settings

register = template.Library()


@register.inclusion_tag("maps/head.html")
def map_head() -> dict[str, Any]:
    return {"styles": STYLES, "scripts": SCRIPTS, "ground": ground_settings()}
