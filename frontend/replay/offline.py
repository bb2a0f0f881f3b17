"""The replay as one HTML file that needs no server."""

from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from auctions.formats.replay import Json
from frontend.maps import assets
from frontend.replay.assets import SCRIPTS, STYLES


def offline_page(data: Json, *, title: str, summary: str, kind: str) -> str:
    """The file's policy lets only its own scripts run, and lets them reach nothing."""
    scripts = [_static_text(name) for name in (*assets.SCRIPTS, *SCRIPTS)]
    hashes = " ".join(
        f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in scripts
    )
    context = {
        "title": title,
        "summary": summary,
        "kind": kind,
        "data": data,
        "styles": "\n".join(_static_text(name) for name in ("site.css", *assets.STYLES, *STYLES)),
        "scripts": scripts,
        "policy": f"default-src 'none'; script-src {hashes}; style-src 'unsafe-inline'; img-src data: blob:",
    }
    return render_to_string("replay/offline.html", context)


def _static_text(name: str) -> str:
    path = finders.find(name)
    if not isinstance(path, str):
        raise FileNotFoundError(f"The static file {name} is missing.")
    return Path(path).read_text(encoding="utf-8")
