"""Static files straight from the packages: compressed once in each process, and cached until they change."""

import gzip
import hashlib
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

COMPRESSIBLE = (".css", ".js", ".json", ".svg")
FOR_EVER = "max-age=31536000, public, immutable"


class VersionedStorage(StaticFilesStorage):
    """Gives a file an address that changes with its content."""

    def url(self, name: str | None) -> str:
        version = _version(name) if name else None
        return f"{super().url(name)}?v={version}" if version else super().url(name)


class StaticMiddleware(WhiteNoiseMiddleware):
    def serve(self, static_file: Any, request: HttpRequest) -> HttpResponseBase:
        response = super().serve(static_file, request)
        name = request.path_info.removeprefix(self.static_prefix)
        if "v" in request.GET and request.GET["v"] == _version(name):
            response["Cache-Control"] = FOR_EVER
        if not name.endswith(COMPRESSIBLE):
            return response
        response["Vary"] = "Accept-Encoding"
        accepted = re.search(r"\bgzip\b", request.headers.get("Accept-Encoding", ""))
        if accepted and request.method == "GET" and response.status_code == 200 and (file := _file(name)):
            response.file_to_stream.close()
            packed = _compressed(*file)
            headers = {**response.headers, "Content-Encoding": "gzip", "Content-Length": len(packed)}
            return HttpResponse(packed, headers=headers)
        return response


def _file(name: str) -> tuple[Path, int] | None:
    """Its path and time of change, which together are the key to what is kept of it."""
    found = finders.find(name)
    path = Path(found) if isinstance(found, str) else None
    return (path, path.stat().st_mtime_ns) if path and path.is_file() else None


def _version(name: str) -> str | None:
    file = _file(name)
    return _digest(*file) if file else None


@lru_cache(maxsize=256)
def _digest(path: Path, changed: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


@lru_cache(maxsize=256)
def _compressed(path: Path, changed: int) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6, mtime=0)
