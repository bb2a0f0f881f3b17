"""Signing in with a token, and holding it and its user to their rights."""

from typing import Any

from django.utils import timezone
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request

from auctions.models import ApiToken, User
from auctions.selectors.accounts.access import lacks_factor
from auctions.selectors.accounts.tokens import working_token
from auctions.selectors.accounts.writing import write_fault


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        now = timezone.now()
        token = working_token(secret.strip(), now)
        if token is None:
            raise AuthenticationFailed("This token is unknown, has expired or was revoked.")
        if lacks_factor(token, now):
            raise AuthenticationFailed(
                "The market requires a second factor, and this token was made without one. "
                "Sign in with one, and make a new token."
            )
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class WithinRights(IsAuthenticated):
    def has_permission(self, request: Any, view: Any) -> bool:
        if not super().has_permission(request, view):
            return False
        if fault := write_fault(request.user, request.auth, request.method, request.resolver_match.view_name):
            raise PermissionDenied(fault)
        return True
