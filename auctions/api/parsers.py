"""Reading a request's body, up to a limit."""

from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import APIException
from rest_framework.parsers import BaseParser

from auctions.formats import case_file, json_text
from auctions.formats.text import decode

MAX_JSON_BYTES = 4 * 2**20
MAX_JSON_VALUES = 200_000
MAX_FILE_BYTES = case_file.MAX_BYTES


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
    """The body is the file. Its reader knows the format by the content, so any media type will do."""

    media_type = "*/*"

    def __init__(self, most: int) -> None:
        self.most = most

    def parse(
        self,
        stream: IO[bytes],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        return _read(stream, self.most)
