"""Who may open a page. Signing in is required everywhere by middleware; selectors decide what is shown."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase

from auctions.models import Market, Role, User

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Request(HttpRequest):
    """A request that has passed the middleware."""

    user: User
    market: Market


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
