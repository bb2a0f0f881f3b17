from collections.abc import Callable

from django.http import HttpResponse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from auctions.selectors.market.terms import get_market
from frontend.access import Request


class MarketMiddleware:
    """Gives each request the market and its time zone, and keeps bids out of caches."""

    def __init__(self, get_response: Callable[[Request], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponse:
        request.market = get_market()
        with timezone.override(request.market.zone):
            response = self.get_response(request)
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response
