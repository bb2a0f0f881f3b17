"""Log lines that hold no bid, token or password.

Any exception may quote the value that caused it, and a database error quotes the whole row. So a
traceback keeps its frames and types, and loses its messages unless they are of a kind known to be harmless.
"""

import json
import logging
import re
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

# By name, so that no command loads a driver that it does not use.
HARMLESS = {
    "OSError",
    "ImportError",
    "NameError",
    "django.core.exceptions.DisallowedHost",
    "django.core.exceptions.ImproperlyConfigured",
    "kombu.exceptions.OperationalError",
    "psycopg.OperationalError",  # with no SQLSTATE, it is about the connection
    "redis.exceptions.ConnectionError",
    "redis.exceptions.TimeoutError",
}
SECRETS = [
    (re.compile(r"(/reset/[^/\s]+/)[^/\s]+"), r"\1…"),
    (re.compile(r"(/[^\s?]*\?)\S+"), r"\1…"),  # a query string
    (re.compile(r"(://[^/\s:]*:)[^/\s]+@"), r"\1…@"),  # a password in an address
    (re.compile(r"(^Invalid request from ip=\S*).*", re.DOTALL), r"\1 …"),  # gunicorn quotes the bad header
]


def configuration(style: str, level: str) -> dict[str, Any]:
    """For Django's LOGGING. The "debug" style hides nothing."""
    formatter = {"json": JsonFormatter, "text": TextFormatter, "debug": logging.Formatter}[style]
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": formatter}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": level},
        "loggers": {
            "django": {"handlers": [], "level": level},
            "django.request": {"level": "ERROR", "filters": [_has_exception]},
            "django.server": {"handlers": [], "level": level, "propagate": True},
            "gunicorn.error": {"handlers": [], "level": level, "propagate": True},
            "gunicorn.access": {"handlers": [], "level": "ERROR", "propagate": False},
            # Celery's pool turns this one's propagation off.
            "multiprocessing": {"handlers": ["stderr"], "level": "WARNING", "propagate": False},
            "axes": {"level": "WARNING"},
        },
    }


def _has_exception(record: logging.LogRecord) -> bool:
    """Django also logs each bad status with its path. The request log has those, without it."""
    return bool(record.exc_info)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(_entry(record), default=str, ensure_ascii=False)


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = _entry(record)
        line = "{time} {level} {logger}: {message}".format_map(entry)
        return "\n".join([line, *entry.get("traceback", ())])


def _entry(record: logging.LogRecord) -> dict[str, Any]:
    error = record.exc_info[1] if record.exc_info else None
    entry = {
        "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
        "level": record.levelname,
        "logger": record.name,
        "message": _scrubbed(_message(record, error)),
        **getattr(record, "fields", {}),
    }
    if error:
        entry |= {"error": _name(type(error)), "traceback": list(_traceback(error))}
    return entry


def _message(record: logging.LogRecord, error: BaseException | None) -> str:
    """The message, less any exception that a library has written into it."""

    def safe(value: object) -> object:
        if isinstance(value, BaseException):
            return _summary(value)
        return _summary(error) if error and value in (str(error), repr(error)) else value

    text, args = str(safe(record.msg)), record.args
    if isinstance(args, Mapping):  # Celery's "exc" is the text of a copy of the exception
        return text % {key: safe(error if key == "exc" else value) for key, value in args.items()}
    return text % tuple(map(safe, args)) if args else text


def _traceback(error: BaseException) -> Iterator[str]:
    """The exception and then its causes, each followed by its frames."""
    seen: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in seen:
        yield f"{'Caused by ' if seen else ''}{_summary(link)}"
        for frame, line in traceback.walk_tb(link.__traceback__):
            yield f"  {frame.f_code.co_filename}:{line} in {frame.f_code.co_name}"
        seen.append(link)
        link = link.__cause__ or (None if link.__suppress_context__ else link.__context__)


def _name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__qualname__}".removeprefix("builtins.")


def _summary(error: BaseException) -> str:
    name = _name(type(error))
    if code := getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", None):
        constraint = getattr(getattr(error, "diag", None), "constraint_name", None)
        return f"{name}: {code}, {constraint}" if constraint else f"{name}: {code}"
    if HARMLESS.intersection(map(_name, type(error).__mro__)):
        return f"{name}: {_scrubbed(str(error))}"
    return name


def _scrubbed(text: str) -> str:
    for pattern, replacement in SECRETS:
        text = pattern.sub(replacement, text)
    return text
