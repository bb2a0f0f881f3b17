"""The link that resets a password, and the mail that carries it."""

import logging
from typing import Any

from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.cache import cache
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils.crypto import salted_hmac

logger = logging.getLogger(__name__)

UNSENT_SECONDS = 30
"""How soon a link may be asked for again, if the mail server did not take the last."""


def turn(address: str) -> str:
    """The cache key that holds back the next mail to an address."""
    return salted_hmac("reset", address.lower()).hexdigest()


class LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + str(user.access_version or "")


class ResetForm(PasswordResetForm):
    def send_mail(
        self,
        subject_template_name: str,
        email_template_name: str,
        context: dict[str, Any],
        from_email: str | None,
        to_email: str,
        html_email_template_name: str | None = None,
    ) -> None:
        subject = " ".join(render_to_string(subject_template_name, context).split())
        try:
            send_mail(subject, render_to_string(email_template_name, context), from_email, [to_email])
        except (OSError, ValueError) as error:  # the page must not show it, since the address is a known one
            logger.warning(
                "The reset link of user %s was not sent: %s", context["user"].pk, type(error).__name__
            )
            cache.touch(turn(self.cleaned_data["email"]), UNSENT_SECONDS)
