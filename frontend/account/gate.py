"""Between a password and the market: a hold, a second factor to show, or one to set up.

It looks at the session on every request, so it does not matter how that began. While a step is due
`request.user` is anonymous, to pages and the API alike. Only the pages of that step use `request.entrant`.
"""

from collections.abc import Callable
from datetime import timedelta
from enum import StrEnum
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.signals import user_logged_in
from django.contrib.auth.views import redirect_to_login
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from auctions.selectors.accounts.access import factor_ids
from frontend.access import Request, View

SHOWN, CHECKED_AT = "factor_shown", "checked_at"
RECENT = timedelta(minutes=15)


class Step(StrEnum):
    """Each is the name of its page."""

    WAIT = "account:held"
    SHOW_FACTOR = "account:verify"
    SET_UP = "account:factors"


def middleware(get_response: Callable[[Request], HttpResponse]) -> Callable[[Request], HttpResponse]:
    def gate(request: Request) -> HttpResponse:
        request.entrant, request.step, request.second_factor = request.user, None, False
        if request.user.is_authenticated:
            own, now = factor_ids(request.user), timezone.now()
            # By its ID, so that to remove a lost phone also shuts out whoever signed in with it.
            request.second_factor = request.session.get(SHOWN) in own
            if request.user.is_held(now):
                request.step = Step.WAIT
            elif own and not request.second_factor:
                request.step = Step.SHOW_FACTOR
            elif not own and request.market.needs_factor(request.user.role, now):
                request.step = Step.SET_UP
        if request.step:
            request.user = AnonymousUser()  # type: ignore[assignment]
        return get_response(request)

    return gate


@receiver(user_logged_in)
def _begin(request: HttpRequest, **_: Any) -> None:
    request.session.pop(SHOWN, None)
    request.session[CHECKED_AT] = timezone.now().timestamp()


def let_through(request: Request, factor_id: int) -> None:
    """This session has just shown that factor."""
    request.session.cycle_key()
    request.session.update({SHOWN: factor_id, CHECKED_AT: timezone.now().timestamp()})


def stay_in(request: Request) -> None:
    """The session has itself removed or renewed a factor, perhaps the one that it showed."""
    own = factor_ids(request.user)
    if own and request.second_factor and request.session[SHOWN] not in own:
        request.session[SHOWN] = min(own)


def also_at(step: Step) -> Callable[[View], View]:
    """Open a page to those who are at this step, as well as to those who are in."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.step == step or request.user.is_authenticated:
                return view(request, *args, **kwargs)
            return redirect_to_login(request.get_full_path())

        return cast(View, login_not_required(guarded))

    return decorate


def recently_checked(view: View) -> View:
    """For pages that change how one signs in, so that a browser left open is not enough."""

    @wraps(view)
    def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if timezone.now().timestamp() - request.session.get(CHECKED_AT, 0) < RECENT.total_seconds():
            return view(request, *args, **kwargs)
        check = (
            reverse(Step.SHOW_FACTOR) if request.second_factor else f"{reverse('account:sign-in')}?again=1"
        )
        return redirect_to_login(request.get_full_path(), check)

    return cast(View, guarded)


def next_page(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    safe = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if safe else reverse("home")


def onward(request: HttpRequest) -> HttpResponse:
    return redirect(next_page(request))
