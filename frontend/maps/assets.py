"""What a page loads to show a map."""

__all__ = ["SCRIPTS", "STYLES"]

STYLES = ("maps/base.css",)
SCRIPTS = tuple(
    f"maps/{name}.js" for name in ("labels", "names", "outlines", "tiles", "lettering", "ground", "base")
)
"""In the order in which they must run. Plotly is needed too, but only once a map is made."""
