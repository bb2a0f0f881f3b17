"""Showing a second factor at sign-in, and keeping one's own.

The forms are imported where they are used: they load the cryptography of passkeys, which few requests need.
"""

from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

from allauth.mfa.adapter import get_adapter
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.http.request import split_domain_port
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from auctions.selectors.accounts.access import factors, recovery_codes_left
from auctions.services.accounts import factors as services
from auctions.services.errors import RefusedError
from frontend.access import Request
from frontend.account.gate import Step, also_at, let_through, next_page, onward, recently_checked, stay_in
from frontend.forms import add_problems, posted

APP, PASSKEY = Authenticator.Type.TOTP, Authenticator.Type.WEBAUTHN


@also_at(Step.WAIT)
def held(request: Request) -> HttpResponse:
    return render(request, "account/held.html") if request.step else onward(request)


@also_at(Step.SHOW_FACTOR)
def verify(request: Request) -> HttpResponse:
    from allauth.mfa.webauthn.internal.auth import begin_authentication

    from frontend.account.factor_forms import ShowCode, ShowPasskey

    user, now, by_passkey = request.entrant, timezone.now(), "credential" in request.POST
    kinds = set(factors(user).values_list("type", flat=True))
    if not kinds:
        return onward(request)
    code = ShowCode(None if by_passkey else posted(request), user=user)
    passkey = ShowPasskey(request.POST if by_passkey else None, user=user)
    form = passkey if by_passkey else code
    if form.is_valid():
        factor = passkey.cleaned_data["credential"] if by_passkey else code.authenticator
        services.note_use(user, factor, now=now)
        let_through(request, factor.pk)
        if factor.type == Authenticator.Type.RECOVERY_CODES:
            left = recovery_codes_left(user)
            messages.warning(request, f"That recovery code is used up. You have {left} left.")
        return onward(request)
    if form.throttled:
        services.report_guessing(user, now=now)
    code.fields["code"].help_text = (
        "From your authenticator app, or a recovery code." if APP in kinds else "One of your recovery codes."
    )
    options = begin_authentication(user) if PASSKEY in kinds else None
    context = {"code": code, "passkey": passkey, "options": options, "has_app": APP in kinds}
    return render(request, "account/factors/verify.html", context, status=429 if form.throttled else 200)


@also_at(Step.SET_UP)
def index(request: Request) -> HttpResponse:
    user = request.entrant
    own = list(factors(user))
    context = {
        "factors": own,
        "has_app": any(factor.type == APP for factor in own),
        "codes_left": recovery_codes_left(user),
        "required": request.market.needs_factor(user.role, timezone.now()),
        "passkeys_work": _has_host_name(request),
    }
    return render(request, "account/factors/index.html", context)


def _has_host_name(request: Request) -> bool:
    """Browsers make no passkey for a bare IP address."""
    with suppress(ValueError):
        ip_address(split_domain_port(request.get_host())[0].strip("[]"))
        return False
    return True


@also_at(Step.SET_UP)
@recently_checked
def add_app(request: Request) -> HttpResponse:
    from allauth.mfa.totp.internal.auth import clear_totp_secret

    from frontend.account.factor_forms import AddApp

    user, form = request.entrant, AddApp(posted(request), user=request.entrant)
    if done := _add(
        request, form, lambda **how: services.add_app(user, form.secret, form.cleaned_data["code"], **how)
    ):
        clear_totp_secret(request)
        return done
    link = get_adapter().build_totp_url(user, form.secret)
    groups = [form.secret[start : start + 4] for start in range(0, len(form.secret), 4)]
    context = {"form": form, "link": link, "picture": get_adapter().build_totp_svg(link), "groups": groups}
    return render(request, "account/factors/app.html", context)


@also_at(Step.SET_UP)
@recently_checked
def add_passkey(request: Request) -> HttpResponse:
    from allauth.mfa.webauthn.internal.auth import begin_registration

    from frontend.account.factor_forms import AddPasskey

    user, form = request.entrant, AddPasskey(posted(request), user=request.entrant)
    if done := _add(request, form, lambda **how: services.add_passkey(user, **form.cleaned_data, **how)):
        return done
    context = {"form": form, "options": begin_registration(user, passwordless=False)}
    return render(request, "account/factors/passkey.html", context)


def _add(request: Request, form: forms.Form, add: Callable[..., Any]) -> HttpResponse | None:
    if not form.is_valid():
        return None
    try:
        factor, codes = add(proven=request.second_factor, now=timezone.now())
    except RefusedError as error:
        add_problems(form, error.problems)
        return None
    let_through(request, factor.pk)
    messages.success(request, "Your second factor is set up. You will be asked for it at each sign-in.")
    return _show_codes(request, codes) if codes else redirect("account:factors")


def _show_codes(request: Request, codes: list[str]) -> HttpResponse:
    then = next_page(request) if request.step else reverse("account:factors")
    return render(request, "account/factors/codes.html", {"codes": codes, "then": then})


@recently_checked
def remove(request: Request, factor_id: int) -> HttpResponse:
    factor = get_object_or_404(factors(request.user), pk=factor_id)
    if request.method == "POST":
        try:
            services.remove_factor(request.user, factor.pk, now=timezone.now())
            stay_in(request)
            messages.success(request, "That second factor is removed.")
        except RefusedError as error:
            messages.error(request, str(error))
        return redirect("account:factors")
    lead = "It stops working, and any other browser that signed in with it is shut out."
    return _ask(
        request, f"Remove {factor if factor.type == PASSKEY else 'your authenticator app'}?", lead, "Remove"
    )


@recently_checked
def renew_codes(request: Request) -> HttpResponse:
    if request.method == "POST":
        try:
            codes = services.renew_recovery_codes(request.user, now=timezone.now())
            stay_in(request)
            return _show_codes(request, codes)
        except RefusedError as error:
            messages.error(request, str(error))
        return redirect("account:factors")
    return _ask(request, "Make new recovery codes?", "Your present ones stop working.", "Make new codes")


def _ask(request: Request, heading: str, lead: str, submit: str) -> HttpResponse:
    context = {"heading": heading, "lead": lead, "submit": submit, "back": reverse("account:factors")}
    return render(request, "account/form.html", context | {"form": forms.Form()})
