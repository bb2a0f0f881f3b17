"""django-allauth's OpenID Connect client, taken as far as an identity. Who that is here is ours to say."""

from typing import Any, NoReturn

from allauth.core.internal.datakit import parse_bool_safely
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from auctions.services.accounts.sign_on import Identity

UNREADABLE = (OSError, AttributeError, LookupError, TypeError, ValueError)
"""A provider that does not answer, or not as the standard says."""


class SignOnError(Exception):
    """Its text is for the log, and holds no code or token."""


class _Vouched(Exception):
    """Leaves allauth's flow before that looks for a user, or makes one."""

    def __init__(self, claims: dict[str, Any], state: dict[str, Any]) -> None:
        self.claims, self.state = claims, state


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        raise _Vouched(sociallogin.account.extra_data, sociallogin.state)

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: Any = None, exception: Any = None, **_: Any
    ) -> NoReturn:
        if isinstance(exception, OAuth2Error):
            raise SignOnError(str(exception).partition(":")[0])
        if exception:
            raise SignOnError(type(exception).__name__)
        raise SignOnError("the provider refused" if "error" in request.GET else "unknown or old state")


class _Client(OpenIDConnectOAuth2Adapter):
    def get_provider(self) -> "_Provider":
        return _provider(self.request)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return request.build_absolute_uri(reverse("account:sso-callback"))


class _Provider(OpenIDConnectProvider):
    oauth2_adapter_class = _Client


def _provider(request: HttpRequest) -> _Provider:
    app = SocialApp(
        provider=_Provider.id,
        provider_id="sso",
        client_id=settings.OIDC_CLIENT_ID,
        secret=settings.OIDC_CLIENT_SECRET,
        settings={"server_url": settings.OIDC_ISSUER.rstrip("/"), "oauth_pkce_enabled": True},
    )
    return _Provider(request, app)


def send_to_provider(request: HttpRequest, errand: dict[str, Any]) -> HttpResponse:
    """`errand` stays in the session, and `receive` gives it back."""
    try:
        return _provider(request).redirect(request, "login", data=errand)
    except UNREADABLE as error:
        raise SignOnError(type(error).__name__) from error


def receive(request: HttpRequest) -> tuple[Identity, dict[str, Any]]:
    try:
        OAuth2CallbackView.adapter_view(_Client(request, "sso"))(request)
    except _Vouched as vouched:
        return _identity(vouched.claims), vouched.state["data"]
    except UNREADABLE as error:
        raise SignOnError(type(error).__name__) from error
    raise SignOnError("no identity")


def _identity(claims: dict[str, Any]) -> Identity:
    token, info = claims.get("id_token") or {}, claims.get("userinfo") or {}
    subject = token.get("sub")
    if not isinstance(subject, str) or not subject.isprintable() or info.get("sub") != subject:
        raise SignOnError("no ID token, or one for another subject")
    # The address and its verification must come from the same place.
    source = info if "email_verified" in info else token
    address = source.get("email")
    verified = parse_bool_safely(source.get("email_verified")) and isinstance(address, str)
    return Identity(subject, address if verified and str(address).isprintable() else None)
