"""django-allauth's forms for second factors, in our words."""

from contextlib import suppress
from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.base.forms import AuthenticateForm
from allauth.mfa.totp.forms import ActivateTOTPForm
from allauth.mfa.totp.internal.auth import get_totp_secret
from allauth.mfa.webauthn.forms import AddWebAuthnForm, AuthenticateWebAuthnForm
from django import forms

from auctions.models.base import validate_line
from auctions.selectors.market.terms import get_market
from frontend.forms import HiddenJsonField

TOO_MANY = ("too_many_login_attempts", "rate_limited")
WAIT = "Too many attempts. Try again in ten minutes."
PASSKEY_FAILED = "This passkey was not accepted. Try again."
MAX_CREDENTIAL = 32_000
MALFORMED = (AttributeError, LookupError, TypeError, ValueError)
"""What the parsers of a credential raise, besides the errors that allauth catches."""


class Adapter(DefaultMFAAdapter):
    """An app or a passkey lists the account by the market's name and the username."""

    def _get_site_name(self) -> str:
        return get_market().name

    def _get_user_identifier(self, user: Any) -> str:
        return user.username


class Worded:
    """Goes before one of allauth's forms."""

    wrong: str
    throttled = False

    def add_error(self, field: str | None, error: Any) -> None:
        code = getattr(error, "code", None)
        if code in TOO_MANY:
            self.throttled, error = True, WAIT
        elif field == "credential" or code == "incorrect_code":
            error = self.wrong
        super().add_error(None if field == "credential" else field, error)  # type: ignore[misc]


class CodeField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        hints = {"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}
        super().__init__(label="Code", max_length=32, widget=forms.TextInput(hints), **options)

    def to_python(self, value: Any) -> str:
        return "".join((super().to_python(value) or "").split())  # apps show 123 456


class CredentialField(HiddenJsonField):
    """It is stored as it comes, so it must be small, and text that every database takes."""

    def to_python(self, value: Any) -> Any:
        if value and (len(value) > MAX_CREDENTIAL or "\\u" in value or not value.isascii()):
            raise forms.ValidationError(PASSKEY_FAILED)
        return super().to_python(value)


class ShowCode(Worded, AuthenticateForm):
    wrong = "This code is wrong, or has been used."
    code = CodeField()


class AddApp(Worded, ActivateTOTPForm):
    wrong = "This code is wrong. Check that your phone's clock is right, and try the next one."
    code = CodeField(help_text="The six digits that the app now shows.")

    def __init__(self, data: Any, user: Any) -> None:
        # allauth would make a new key at each load, and a phone may reload the page behind its app.
        forms.Form.__init__(self, data)
        self.user, self.secret = user, get_totp_secret()


class ShowPasskey(Worded, AuthenticateWebAuthnForm):
    wrong = PASSKEY_FAILED
    credential = HiddenJsonField()

    def clean_credential(self) -> Any:
        with suppress(*MALFORMED):
            return super().clean_credential()
        raise forms.ValidationError(PASSKEY_FAILED)


class AddPasskey(Worded, AddWebAuthnForm):
    wrong = PASSKEY_FAILED
    credential = CredentialField()
    name = forms.CharField(
        max_length=60, validators=[validate_line], help_text="To tell it from others, such as “Work laptop”."
    )

    def __init__(self, data: Any, **options: Any) -> None:
        super().__init__(data, initial={"name": ""}, **options)

    def clean(self) -> Any:
        with suppress(*MALFORMED):
            return super().clean()
        raise forms.ValidationError(PASSKEY_FAILED)
