"""Errors that arise outside any view, as a page or in the API's shape."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


def answer(request: HttpRequest, status: int, code: str, cause: str) -> HttpResponse:
    """It needs no database."""
    if request.path_info.startswith("/api/"):
        return JsonResponse({"code": code, "message": cause, "problems": []}, status=status)
    return HttpResponse(render_to_string(f"{status // 100}00.html", {"cause": cause}), status=status)


def server_error(request: HttpRequest) -> HttpResponse:
    if not isinstance(sys.exception(), OperationalError | InterfaceError):
        return answer(request, 500, "server_error", "The server failed. Its log has the details.")
    response = answer(request, 503, "unavailable", "The database is not answering. Try again shortly.")
    response["Retry-After"] = "1"
    return response
