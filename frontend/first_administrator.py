"""The page behind the link that `vertiport serve` prints for an empty market."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login, password_validation
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from auctions.services.accounts import founding
from auctions.services.errors import RefusedError
from frontend.forms import add_problems, posted


def _password(label: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, max_length=256, strip=False, widget=widget, **options)


class FounderForm(forms.Form):
    username = forms.CharField(max_length=150, widget=forms.TextInput({"autocomplete": "username"}))
    email = forms.EmailField(
        label="E-mail", required=False, help_text="For notices, and to reset the password."
    )
    password = _password("Password", help_text=password_validation.password_validators_help_text_html())
    again = _password("Password again")

    def clean_again(self) -> str:
        if self.cleaned_data["again"] != self.data.get("password"):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data["again"]


@login_not_required
def page(request: HttpRequest, key: str) -> HttpResponse:
    now, form = timezone.now(), FounderForm(posted(request))
    if not founding.key_works(key, now):
        return render(request, "first_administrator.html", status=404)
    if form.is_valid():
        fields = {name: form.cleaned_data[name] for name in ("username", "email")}
        try:
            user = founding.found(key, fields, form.cleaned_data["password"], now=now)
        except RefusedError as error:
            add_problems(form, error.problems)
        else:
            login(request, user, backend="django.contrib.auth.backends.ModelBackend")
            messages.success(
                request, "You are this market's administrator. These steps lead to its first round."
            )
            return redirect("home")
    return render(request, "first_administrator.html", {"form": form})
