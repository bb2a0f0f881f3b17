"""Reading a request's body, up to a limit."""

import io
from collections.abc import Mapping
from typing import IO, Any

from django.core.files.uploadhandler import MemoryFileUploadHandler
from django.http.multipartparser import MultiPartParser, MultiPartParserError
from rest_framework.exceptions import APIException, UnsupportedMediaType
from rest_framework.parsers import BaseParser

from auctions.formats import case_file, json_text
from auctions.formats.text import decode

MAX_JSON_BYTES = 4 * 2**20
MAX_JSON_VALUES = 200_000
MAX_FILE_BYTES = case_file.MAX_BYTES
_FORM_BYTES = 2**16


class TooLarge(APIException):
    status_code = 413
    default_code = "too_large"


def _read(stream: IO[bytes], most: int) -> bytes:
    data = stream.read(most + 1)
    if len(data) > most:
        raise TooLarge(f"The body is larger than the limit of {most // 2**20} MB.")
    return data


class JsonParser(BaseParser):
    """Keeps decimals exact, and refuses repeated keys and deep nesting."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[bytes],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        return json_text.parse(decode(_read(stream, MAX_JSON_BYTES))[0], MAX_JSON_VALUES)


class FileParser(BaseParser):
    """The body is the file, or a form that holds only the file. The content tells its format."""

    media_type = "*/*"

    def __init__(self, most: int) -> None:
        self.most = most

    def parse(
        self,
        stream: IO[bytes],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        if media_type and media_type.lower().startswith("multipart/"):
            stream = _only_file(_read(stream, self.most + _FORM_BYTES), media_type)
        return _File(_read(stream, self.most))


class _File(bytes):
    def get(self, name: str, default: Any = None) -> Any:
        """The CSRF check looks for its token in the body of any form, before it turns to the header."""
        return default


class _InMemory(MemoryFileUploadHandler):
    """Whatever its size, so that no bid reaches a temporary file."""

    def handle_raw_input(self, *args: Any, **kwargs: Any) -> None:
        self.activated = True


def _only_file(body: bytes, media_type: str) -> Any:
    meta = {"CONTENT_TYPE": media_type, "CONTENT_LENGTH": len(body)}
    try:
        fields, files = MultiPartParser(meta, io.BytesIO(body), [_InMemory()]).parse()
        found = [file for _, named in files.lists() for file in named]
    except MultiPartParserError:
        found = []
    # A field such as preview=true must not be passed over, or the file would be stored.
    if len(found) != 1 or fields:
        raise UnsupportedMediaType(
            media_type, "Send one file and nothing else, as the body or in a form. Options go in the address."
        )
    return found[0]
