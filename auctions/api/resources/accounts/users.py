"""Operators, their users, and the caller's own tokens."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import ByCode, Code, ModelShape, Money, Shape
from auctions.api.lists import Paged
from auctions.api.views import ADMINISTRATORS, Call, Operation, Resource
from auctions.selectors.accounts.access import has_second_factor
from auctions.selectors.accounts.tokens import tokens
from auctions.services.accounts.factors import reset_factors
from auctions.services.accounts.tokens import MAX_DAYS, USUAL_DAYS, create_token, revoke_token
from auctions.services.accounts.users import save_operator, save_user
from auctions.services.edit_conflicts import as_new

PRIVATE = ("credit_limit", "billing_address")


class OperatorChange(ModelShape):
    credit_limit = Money(
        max_digits=15,
        decimal_places=2,
        min_value=Decimal(0),
        required=False,
        allow_null=True,
        help_text="Null is no limit. Like the billing address, it is left out for a rival.",
    )

    class Meta:
        model = models.Operator
        fields = ("name", "weight", *PRIVATE)


class Operator(OperatorChange):
    code = Code(help_text="It never changes.")
    withheld = PRIVATE

    class Meta:
        model = models.Operator
        fields = ("code", *OperatorChange.Meta.fields)

    def to_representation(self, instance: models.Operator) -> dict[str, Any]:
        shown, hidden = super().to_representation(instance), () if self._may_see(instance) else PRIVATE
        return {name: value for name, value in shown.items() if name not in hidden}

    def _may_see(self, operator: models.Operator) -> bool:
        viewer = self.context["viewer"]
        return bool(viewer.oversees or viewer.operator_id == operator.pk)


class UserChange(ModelShape):
    username = serializers.CharField(max_length=150, help_text="Letters, digits and @ . + - _")
    password = serializers.CharField(
        write_only=True,
        required=False,
        max_length=256,
        trim_whitespace=False,
        help_text="Setting it revokes the user's tokens. A new user with none must reset it by e-mail.",
    )
    is_active = serializers.BooleanField(required=False, help_text="False also revokes the user's tokens.")

    class Meta:
        model = models.User
        fields = ("username", "email", "is_active", "password", "is_lead", "read_only")
        extra_kwargs = {
            "email": {
                "help_text": "Only its user can change one that is confirmed, or under a second factor."
            }
        }


class User(UserChange):
    operator = ByCode(
        queryset=models.Operator.objects.all(),
        required=False,
        allow_null=True,
        help_text="Exactly when the role is operator. Neither ever changes.",
    )
    second_factor = serializers.SerializerMethodField(help_text="Whether it has set one up.")

    class Meta:
        model = models.User
        fields = (
            *("id", *UserChange.Meta.fields, "role", "operator"),
            *("email_confirmed", "second_factor", "held_until"),
        )

    def get_second_factor(self, user: models.User) -> bool:
        return has_second_factor(user)


class UserFilter(Paged):
    role = serializers.ChoiceField(models.Role.values)
    operator = Code(source="operator__code")
    is_active = serializers.BooleanField()


class Token(ModelShape):
    class Meta:
        model = models.ApiToken
        fields = ("id", "name", "created_at", "expires_at", "revoked_at", "read_only", "second_factor")


class NewToken(Shape):
    name = serializers.CharField(max_length=80)
    days = serializers.IntegerField(min_value=1, max_value=MAX_DAYS, default=USUAL_DAYS)
    read_only: Any = serializers.BooleanField(default=False, help_text="A read-only user's token always is.")


class IssuedToken(Shape):
    token = Token()
    secret = serializers.CharField(allow_null=True, help_text="Shown this once. Null in a repeated answer.")


class Operators(Resource):
    coded = models.Operator

    @Operation(Operator, query=Paged)
    def list(self, call: Call) -> Sequence[models.Operator]:
        """List operators."""
        return self.page(models.Operator.objects.all())

    @Operation(Operator)
    def read(self, call: Call, code: str) -> models.Operator:
        """Read an operator."""
        return models.Operator.objects.get(code=code)

    @Operation(Operator, ADMINISTRATORS, body=Operator, status=201)
    def add(self, call: Call) -> models.Operator:
        """Add an operator."""
        return save_operator(call.user, call.body["code"], as_new(call.body), now=call.now)

    @Operation(Operator, ADMINISTRATORS, body=OperatorChange)
    def change(self, call: Call, code: str) -> models.Operator:
        """Change an operator's name, weight, credit limit or billing address."""
        return save_operator(call.user, models.Operator.objects.get(code=code).code, call.body, now=call.now)


class Users(Resource):
    @Operation(User)
    def me(self, call: Call) -> models.User:
        """Read who you are."""
        return call.user

    @Operation(User, ADMINISTRATORS, UserFilter)
    def list(self, call: Call) -> Sequence[models.User]:
        """List users."""
        return self.page(models.User.objects.select_related("operator").prefetch_related("authenticator_set"))

    @Operation(User, ADMINISTRATORS)
    def read(self, call: Call, user_id: int) -> models.User:
        """Read a user."""
        return models.User.objects.get(pk=user_id)

    @Operation(User, ADMINISTRATORS, body=User, status=201, heavy=True, slow=True)
    def add(self, call: Call) -> models.User:
        """Add a user."""
        return _save_user(call, None)

    @Operation(User, ADMINISTRATORS, body=UserChange, heavy=True, slow=True)
    def change(self, call: Call, user_id: int) -> models.User:
        """Change or deactivate a user, or set a password."""
        return _save_user(call, models.User.objects.get(pk=user_id).pk)

    @Operation(User, ADMINISTRATORS)
    def reset_factors(self, call: Call, user_id: int) -> models.User:
        """Remove a user's second factors, and end its sessions and tokens.

        Its operator is told. Where operators need a second factor, the account is also held for a day.
        """
        return reset_factors(call.user, user_id, now=call.now)


def _save_user(call: Call, user_id: int | None) -> models.User:
    password = call.body.pop("password", None)
    return save_user(call.user, user_id, call.body, now=call.now, password=password)


class Tokens(Resource):
    @Operation(Token, query=Paged)
    def list(self, call: Call) -> Sequence[models.ApiToken]:
        """List your tokens."""
        return self.page(tokens(call.user))

    @Operation(IssuedToken, body=NewToken, status=201)
    def add(self, call: Call) -> dict[str, Any]:
        """Make a token.

        One that is made with another token expires no later than that one.
        """
        request: Any = self.request
        parent, shown = request.auth, request.second_factor
        token, secret = create_token(call.user, **call.body, now=call.now, parent=parent, second_factor=shown)
        return {"token": token, "secret": secret}

    @Operation()
    def revoke(self, call: Call, token_id: int) -> None:
        """Revoke one of your tokens."""
        revoke_token(call.user, token_id, now=call.now)
