"""What a page loads to show a map."""

__all__ = ["SCRIPTS", "STYLES"]

STYLES = ("maps/base.css",)
SCRIPTS = ("maps/labels.js", "maps/names.js", "maps/base.js")
"""In the order in which they must run. Plotly is needed too, but only once a map is made."""
