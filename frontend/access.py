"""Who may open a page. Signing in is required everywhere by middleware; selectors decide what is shown."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from auctions.models import Market, Role, User
from auctions.selectors.accounts.writing import write_fault

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Request(HttpRequest):
    """A request that has passed the middleware."""

    user: User
    market: Market
    entrant: User
    """Whose session it is, even while `step` is due and `user` is therefore anonymous."""
    step: str | None
    second_factor: bool
    """Whether the session has shown one."""


class ReadOnlyMiddleware(MiddlewareMixin):
    def process_view(self, request: Request, *_: Any) -> None:
        route = request.resolver_match
        # The API asks for itself, once it knows the token.
        if not route or route.namespace == "api" or not request.user.is_authenticated:
            return
        if fault := write_fault(request.user, None, str(request.method), route.view_name):
            raise PermissionDenied(fault)


def _only(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.user.role not in roles:
                raise PermissionDenied(f"This page is for {' and '.join(f'{role}s' for role in roles)}.")
            return view(request, *args, **kwargs)

        return cast(View, guarded)

    return decorate


for_operators = _only(Role.OPERATOR)
for_administrators = _only(Role.ADMINISTRATOR)
for_overseers = _only(Role.REGULATOR, Role.ADMINISTRATOR)
