"""Single sign-on. It stands in for the password, and never for a second factor.

The way to the provider is a link: the content security policy lets no form lead off the site.
"""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.views.decorators.http import require_GET, require_POST

from auctions.models import User
from auctions.services.accounts import sign_on
from auctions.services.errors import RefusedError
from frontend.access import Request
from frontend.account.gate import next_page, recently_checked

logger = logging.getLogger(__name__)


def name() -> str:
    """Empty if the market has no provider."""
    return settings.OIDC_NAME if settings.OIDC_ISSUER else ""


def connect_key(user: User) -> str:
    """Does for the link what a CSRF token does for a form."""
    return salted_hmac("sso-connect", f"{user.pk} {user.get_session_auth_hash()}").hexdigest()


def _with_provider(view: Callable[[Request, Any], HttpResponse]) -> Callable[[Request], HttpResponse]:
    @require_GET
    @wraps(view)
    def guarded(request: Request) -> HttpResponse:
        if not name():
            raise Http404
        from frontend.account import sso_provider  # slow to import, and most markets have none

        try:
            return view(request, sso_provider)
        except sso_provider.SignOnError as error:
            logger.warning("Single sign-on failed: %s", error)
            messages.error(
                request, f"Signing in with {name()} did not work. Try again, or use your password."
            )
        except RefusedError as error:
            messages.error(request, str(error))
        return redirect("account:index" if request.user.is_authenticated else "account:sign-in")

    return guarded


@login_not_required
@_with_provider
def start(request: Request, provider: Any) -> HttpResponse:
    return provider.send_to_provider(request, {"next": next_page(request)})


@recently_checked
@_with_provider
def connect(request: Request, provider: Any) -> HttpResponse:
    if not constant_time_compare(request.GET.get("key", ""), connect_key(request.user)):
        raise PermissionDenied("Start from the button under Your account.")
    return provider.send_to_provider(request, {"connect": request.user.pk})


@login_not_required
@_with_provider
def callback(request: Request, provider: Any) -> HttpResponse:
    identity, errand = provider.receive(request)
    if "connect" not in errand:
        user = sign_on.recognise(identity, now=timezone.now())
        login(request, user, backend="django.contrib.auth.backends.ModelBackend")
        return redirect(errand["next"])
    if errand["connect"] != request.user.pk:
        raise RefusedError("You have been signed out meanwhile.")
    sign_on.connect(request.user, identity, now=timezone.now())
    messages.success(request, f"You can now sign in with {name()}.")
    return redirect("account:index")


@require_POST
def disconnect(request: Request) -> HttpResponse:
    sign_on.disconnect(request.user, now=timezone.now())
    messages.success(request, f"Your account is disconnected from {settings.OIDC_NAME}.")
    return redirect("account:index")
