"""What a page loads to show the player. Scripts are in the order in which they must run."""

__all__ = ["LIVE_SCRIPTS", "SCRIPTS", "STYLES"]


def _scripts(folder: str, *names: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{name}.js" for name in names)


_PLAYER = (
    "plotly/plotly.min.js",
    *_scripts("replay", "dom", "scene", "address", "filters", "transport", "player"),
    *_scripts("replay/map", "places", "paths", "tracks", "crowd", "traffic", "map"),
    *_scripts("replay/panels", "tables", "heatmap", "operators", "movements", "board", "situation"),
)
STYLES = ("replay/replay.css",)
SCRIPTS = (*_PLAYER, "replay/start.js")
LIVE_SCRIPTS = (*_PLAYER, *_scripts("replay/live", "feed", "controls", "start"))
