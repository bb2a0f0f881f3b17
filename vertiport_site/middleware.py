"""What happens to a request before it can touch a session or the market."""

import logging
import time
from collections.abc import Callable
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from auctions.formats import case_file
from vertiport_site import errors, probes

logger = logging.getLogger("vertiport.requests")

Handler = Callable[[HttpRequest], HttpResponseBase]
MAX_BODY = case_file.MAX_BYTES + 2 * 2**20  # the largest upload, and the form around it


def answer_probes(get_response: Handler) -> Handler:
    """Probes come from inside, with no TLS or public host name, and must answer when the database is down."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        return probes.VIEWS.get(request.path_info, get_response)(request)

    return middleware


def find_client(get_response: Handler) -> Handler:
    """Put the client's address in REMOTE_ADDR, where the throttles read it.

    Each proxy appends the address that it saw. Whatever stands before those came from the client.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        hops = request.META.pop("HTTP_X_FORWARDED_FOR", "").split(",")
        if 0 < settings.VERTIPORT_PROXIES <= len(hops):
            request.META["REMOTE_ADDR"] = _address(hops[-settings.VERTIPORT_PROXIES]) or request.META.get(
                "REMOTE_ADDR"
            )
        return get_response(request)

    return middleware


def _address(text: str) -> str | None:
    try:
        return str(ip_address(text.strip().partition("%")[0]))
    except ValueError:
        return None


def log_requests(get_response: Handler) -> Handler:
    """Log the route's pattern, since a path can hold a reset token or show which aircraft is bidding."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        began = time.perf_counter()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO):
            route = f"/{request.resolver_match.route}" if request.resolver_match else None
            fields = {
                "method": request.method,
                "route": route,
                "status": response.status_code,
                "milliseconds": round((time.perf_counter() - began) * 1000),
                "client": request.META.get("REMOTE_ADDR"),
            }
            logger.info("%s %s %s", request.method, route, response.status_code, extra={"fields": fields})
        return response

    return middleware


def limit_size(get_response: Handler) -> Handler:
    """Refuse a body by its declared length, before it is read. Django reads no more than is declared."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = request.META.get("CONTENT_LENGTH") or ""
        if not length and "HTTP_TRANSFER_ENCODING" in request.META:  # Django would take it for empty
            return errors.answer(request, 411, "length_required", "Send the body with a Content-Length.")
        if length.isdecimal() and float(length) > MAX_BODY:
            return errors.answer(request, 413, "too_large", f"The request is over {MAX_BODY // 2**20} MB.")
        return get_response(request)

    return middleware
