"""Changing one's own e-mail address."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from auctions.models import User
from auctions.services.accounts import addresses
from auctions.services.errors import RefusedError
from frontend.access import Request
from frontend.account.gate import recently_checked
from frontend.forms import add_problems, posted


class AddressField(forms.EmailField):
    def to_python(self, value: str | None) -> str:
        return User.objects.normalize_email(super().to_python(value))


class AddressForm(forms.Form):
    email = AddressField(
        label="E-mail address",
        required=False,
        max_length=254,
        help_text="For notices, and to reset your password.",
    )


@recently_checked
def change(request: Request) -> HttpResponse:
    user, now = request.user, timezone.now()
    form = AddressForm(posted(request), initial={"email": user.email})
    if form.is_valid():
        address = form.cleaned_data["email"]
        try:
            if address and settings.EMAIL_HOST:
                addresses.ask_for_address(user, address, now=now)
                messages.success(
                    request, f"A link is on its way to {address}. Open it to confirm the address."
                )
            else:
                addresses.set_address(user, address, now=now)
                messages.success(request, "Your address is saved." if address else "Your address is removed.")
            return redirect("account:index")
        except RefusedError as error:
            add_problems(form, error.problems)
    context = {
        "heading": "Your e-mail address",
        "lead": "Nothing changes until you open the link that is sent to it." if settings.EMAIL_HOST else "",
        "submit": "Send the link" if settings.EMAIL_HOST else "Save",
    }
    return render(request, "account/form.html", context | {"form": form, "back": reverse("account:index")})


def confirm(request: Request) -> HttpResponse:
    key, now = request.GET.get("key", ""), timezone.now()
    if request.method == "POST":
        try:
            user = addresses.confirm_address(request.user, key, now=now)
            messages.success(request, f"Your address is now {user.email}.")
        except RefusedError as error:
            messages.error(request, str(error))
        return redirect("account:index")
    address = addresses.address_in(request.user, key, now=now)
    context = {
        "heading": "Confirm your address",
        "lead": address and f"Make {address} the address of {request.user}?",
        "form": address and forms.Form(),
        "submit": "Confirm",
        "remedy": "It works only for the user who asked for it. Ask again under Your account.",
    }
    return render(request, "account/form.html", context)
