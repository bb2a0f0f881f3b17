"""One shape for every error."""

import logging
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, SuspiciousOperation
from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.http import Http404, UnreadablePostError
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from auctions.api.fields import Shape
from auctions.api.previews import Preview, preview_of
from auctions.formats.errors import MAX_PROBLEMS, FormatError, Problem
from auctions.formats.text import UNSTORABLE
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.disruptions import NeedsDecision
from auctions.services.idempotency import AnswerLost, InProgress, KeyReused

logger = logging.getLogger(__name__)

# The first that fits gives the status and the code.
KINDS: tuple[tuple[Any, int, str], ...] = (
    (NeedsDecision, 409, "needs_decision"),
    (InProgress, 409, "in_progress"),
    (AnswerLost, 409, "answer_lost"),
    (KeyReused, 422, "key_reused"),
    (ConflictError, 409, "conflict"),
    (RefusedError | FormatError | exceptions.ValidationError, 400, "invalid"),
    (SuspiciousOperation | UnreadablePostError, 400, "invalid"),
    (exceptions.NotAuthenticated | exceptions.AuthenticationFailed, 401, "unauthenticated"),
    (PermissionDenied | exceptions.PermissionDenied, 403, "forbidden"),
    (ObjectDoesNotExist | Http404, 404, "not_found"),
    (OperationalError | InterfaceError, 503, "unavailable"),
)
MESSAGES = {
    400: "The request could not be read.",
    404: "There is nothing here, or it is not yours to see.",
    500: "The server failed. Its log has the details.",
    503: "The database is not answering. Send the request again shortly.",
}


class ErrorProblem(Shape):
    place = serializers.CharField(
        allow_blank=True, help_text="A path such as `routes[0].bid`, or words such as `N101, route 2`."
    )
    cause = serializers.CharField()


class Error(Shape):
    code = serializers.CharField(help_text="For programs.")
    message = serializers.CharField(help_text="For people. Its wording may change.")
    problems = ErrorProblem(many=True)
    preview = Preview(required=False, help_text="Only with the code `needs_decision`.")


def answer_error(error: Exception, context: Mapping[str, Any]) -> Response:
    status, code = _kind(error)
    if status >= 500:
        logger.error("An API request failed", exc_info=error)
        got_request_exception.send(None, request=context["request"]._request)
    problems = [Problem(_text(p.place), _text(p.cause)) for p in islice(_problems(error), MAX_PROBLEMS + 1)]
    body: dict[str, Any] = {
        "code": code,
        "message": _text(_message(error, status, problems)),
        "problems": problems,
    }
    if isinstance(error, NeedsDecision) and context["request"].user.is_administrator:  # it sums rivals' bids
        body["preview"] = preview_of(error.preview)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if isinstance(error, exceptions.Throttled | InProgress) or status == 503:
        headers["Retry-After"] = str(getattr(error, "wait", 1))
    return Response(Error(body).data, status, headers=headers)


def _kind(error: Exception) -> tuple[int, str]:
    for kind, status, code in KINDS:
        if isinstance(error, kind):
            return status, code
    if isinstance(error, exceptions.APIException):
        return error.status_code, error.default_code
    return 500, "server_error"


def _message(error: Exception, status: int, problems: list[Problem]) -> str:
    if problems:
        return str(problems[0]) + (f" (and {len(problems) - 1} more)" if problems[1:] else "")
    return str(error) if isinstance(error, exceptions.APIException | PermissionDenied) else MESSAGES[status]


def _problems(error: Exception) -> Iterator[Problem]:
    if isinstance(error, RefusedError | FormatError):
        yield from error.problems
    elif isinstance(error, exceptions.ValidationError):
        yield from _flatten(error.detail, "")


def _flatten(detail: Any, place: str) -> Iterator[Problem]:
    if isinstance(detail, str):
        yield Problem(place, detail)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if isinstance(inner, str) or key == api_settings.NON_FIELD_ERRORS_KEY:
            yield from _flatten(inner, place)
        else:
            yield from _flatten(
                inner, f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}".lstrip(".")
            )


def _text(text: str) -> str:
    """A message may quote the request, whose JSON can spell characters that UTF-8 cannot."""
    return UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", text)
