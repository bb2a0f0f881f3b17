"""Signing in and out, and passwords: Django's own views, in our pages."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.messages.views import SuccessMessageMixin
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse_lazy

from auctions.selectors.spelling import stored_username
from auctions.services.accounts import sign_on
from frontend.access import Request
from frontend.account import resets, sso
from frontend.account.gate import next_page

RESET_MAIL_SECONDS = 300


def index(request: Request) -> HttpResponse:
    context = {
        "sends_mail": bool(settings.EMAIL_HOST),
        "sso": sso.name(),
        "connected": sign_on.is_connected(request.user),
        "key": sso.connect_key(request.user),
    }
    return render(request, "account/index.html", context)


class SignInForm(AuthenticationForm):
    def clean_username(self) -> str:
        return stored_username(self.cleaned_data["username"])


class SignIn(views.LoginView):
    form_class = SignInForm
    template_name = "account/sign_in.html"
    extra_context = {"heading": "Sign in", "submit": "Sign in"}

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.step and "again" not in request.GET:
            return views.redirect_to_login(next_page(request), request.step)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"sso": sso.name()}


class ChangePassword(SuccessMessageMixin, views.PasswordChangeView):
    template_name = "account/form.html"
    extra_context = {
        "heading": "Change your password",
        "submit": "Change password",
        "back": reverse_lazy("account:index"),
    }
    success_url = reverse_lazy("account:index")
    success_message = "Your password has been changed."


class AskForReset(SuccessMessageMixin, views.PasswordResetView):
    form_class = resets.ResetForm
    token_generator = resets.LinkTokens()
    template_name = "account/form.html"
    extra_context = {"heading": "Reset your password", "submit": "Send me a link"}
    email_template_name = "account/reset_mail.txt"
    subject_template_name = "account/reset_subject.txt"
    extra_email_context = {"site_url": settings.VERTIPORT_URL}
    success_url = reverse_lazy("account:sign-in")
    success_message = "If an account has this address, a link is on its way. If none comes, ask again."

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return (
            super().get(request, *args, **kwargs)
            if settings.EMAIL_HOST
            else render(request, "account/no_mail.html")
        )

    def form_valid(self, form: Any) -> HttpResponse:
        # The answer is the same either way, so that it shows nobody which addresses are known.
        if settings.EMAIL_HOST and cache.add(
            resets.turn(form.cleaned_data["email"]), True, RESET_MAIL_SECONDS
        ):
            return super().form_valid(form)
        messages.success(self.request, self.success_message)
        return HttpResponseRedirect(self.get_success_url())


class Reset(SuccessMessageMixin, views.PasswordResetConfirmView):
    token_generator = resets.LinkTokens()
    template_name = "account/form.html"
    extra_context = {"heading": "Choose a new password", "submit": "Set password"}
    success_url = reverse_lazy("account:sign-in")
    success_message = "Your password has been set. Sign in with it."
