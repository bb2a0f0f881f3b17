"""The page on which users make and revoke their API tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import User
from auctions.selectors.accounts.tokens import tokens
from auctions.services.accounts.tokens import MAX_DAYS, USUAL_DAYS, create_token, revoke_token
from auctions.services.errors import RefusedError
from frontend.access import Request
from frontend.forms import add_problems, posted
from frontend.pages import paged


class TokenForm(forms.Form):
    name = forms.CharField(max_length=80, help_text="What will use it, such as “Dispatch system”.")
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=MAX_DAYS, initial=USUAL_DAYS
    )
    read_only = forms.BooleanField(
        label="Read-only", required=False, help_text="It sees all that you see, and changes nothing."
    )


def _form(data: Any, user: User) -> TokenForm:
    form = TokenForm(data)
    if user.read_only:
        del form.fields["read_only"]
    return form


def index(request: Request) -> HttpResponse:
    form = _form(posted(request), request.user)
    context: dict[str, Any] = {
        "example": request.build_absolute_uri(reverse("api:users-me")),
        "needs_factor": request.market.needs_factor(request.user.role, timezone.now()),
    }
    if form.is_valid():
        try:
            # The secret is shown in this very answer: a redirect would have to store it somewhere.
            context["new"], context["secret"] = create_token(
                request.user, **form.cleaned_data, now=timezone.now(), second_factor=request.second_factor
            )
            form = _form(None, request.user)
        except RefusedError as error:
            add_problems(form, error.problems)
    return render(
        request, "tokens/index.html", context | {"form": form, "page": paged(request, tokens(request.user))}
    )


@require_POST
def revoke(request: Request, token_id: int) -> HttpResponse:
    token = get_object_or_404(tokens(request.user), pk=token_id)
    revoke_token(request.user, token.pk, now=timezone.now())
    messages.success(request, f"“{token}” is revoked.")
    return redirect("tokens:index")
