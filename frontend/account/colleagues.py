"""Who can read an operator's bids. Its lead invites and removes them."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import User
from auctions.selectors.accounts.access import colleagues
from auctions.services.accounts import colleagues as services
from auctions.services.errors import RefusedError
from frontend.access import Request, for_operators
from frontend.account.addresses import AddressField
from frontend.account.rights import RIGHTS, RightsField, as_fields, rights_of
from frontend.forms import add_problems, posted


class InvitationForm(forms.Form):
    username = forms.CharField(max_length=150, help_text="Letters, digits and @ . + - _")
    email = AddressField(label="E-mail address", required=False, max_length=254, help_text="Optional.")
    rights = RightsField()


@for_operators
def index(request: Request) -> HttpResponse:
    form = InvitationForm(posted(request))
    if form.is_valid():
        fields = form.cleaned_data | as_fields(form.cleaned_data["rights"])
        try:
            return _page(request, invitation=services.invite(request.user, fields, now=timezone.now()))
        except RefusedError as error:
            add_problems(form, error.problems)
    return _page(request, form)


def _page(
    request: Request, form: forms.Form | None = None, invitation: services.Invitation | None = None
) -> HttpResponse:
    """A link is shown in this very answer: a redirect would have to store it somewhere."""
    people = colleagues(request.user).prefetch_related("authenticator_set")
    context = {
        "people": [(person, rights_of(person)) for person in people],
        "has_lead": any(person.is_lead for person in people),
        "rights": RIGHTS,
        "form": form or InvitationForm(),
        "invitation": invitation,
        "link": invitation and request.build_absolute_uri(invitation.link),
        "days": services.LASTS.days,
    }
    return render(request, "account/colleagues.html", context)


def _button(act: Callable[[Request, int], Any]) -> Callable[..., HttpResponse]:
    """`act` returns what to say, or a page."""

    @for_operators
    @require_POST
    def view(request: Request, user_id: int) -> HttpResponse:
        try:
            done = act(request, user_id)
            if isinstance(done, HttpResponse):
                return done
            messages.success(request, done)
        except User.DoesNotExist:
            raise Http404 from None
        except RefusedError as error:
            messages.error(request, str(error))
        return redirect("account:colleagues")

    return view


@_button
def set_rights(request: Request, user_id: int) -> str:
    if (rights := request.POST.get("rights", "")) not in RIGHTS:
        raise RefusedError("Choose the rights from the list.")
    user = services.set_rights(request.user, user_id, as_fields(rights), now=timezone.now())
    return f"The rights of {user} are now: {RIGHTS[rights][0]}."


@_button
def invite_again(request: Request, user_id: int) -> HttpResponse:
    return _page(request, invitation=services.invite_again(request.user, user_id, now=timezone.now()))


@_button
def let_in(request: Request, user_id: int) -> str:
    return f"{services.let_in(request.user, user_id, now=timezone.now())} can now sign in."


@_button
def remove(request: Request, user_id: int) -> str:
    return (
        f"{services.remove(request.user, user_id, now=timezone.now())} can no longer sign in or use the API."
    )


@login_not_required
def join(request: Request) -> HttpResponse:
    key, now = request.GET.get("key", ""), timezone.now()
    context: dict[str, Any] = {
        "heading": "Your invitation",
        "remedy": "Ask whoever invited you for a new one.",
    }
    if user := services.invited(key, now=now):
        form = SetPasswordForm(user, posted(request))
        if form.is_valid():
            try:
                user = services.join(key, form.cleaned_data["new_password1"], now=now)
                login(request, user, backend="django.contrib.auth.backends.ModelBackend")
                return redirect("home")
            except RefusedError as error:
                add_problems(form, error.problems)
        context = {
            "heading": f"Join {user.operator}",
            "lead": f"Your username is {user}. Choose a password.",
            "form": form,
            "submit": "Join",
        }
    return render(request, "account/form.html", context)
