"""The users of the caller's own operator."""

from collections.abc import Sequence
from typing import Any

from rest_framework import serializers

from auctions import models
from auctions.api.fields import ModelShape, Shape
from auctions.api.lists import Paged
from auctions.api.resources.accounts.users import User
from auctions.api.views import OPERATORS, Call, Operation, Resource
from auctions.selectors.accounts.access import colleagues
from auctions.services.accounts import colleagues as services


class Rights(ModelShape):
    class Meta:
        model = models.User
        fields = services.RIGHTS


class NewColleague(ModelShape):
    username = serializers.CharField(max_length=150, help_text="Letters, digits and @ . + - _")

    class Meta:
        model = models.User
        fields = ("username", "email", *services.RIGHTS)


class Colleague(User):
    invited = serializers.BooleanField(source="is_invited", help_text="It has yet to follow its link.")

    class Meta:
        model = models.User
        fields = (*User.Meta.fields, "invited")


class Invitation(Shape):
    user = Colleague()
    secret = serializers.CharField(
        allow_null=True, help_text="The link to pass on. Shown this once. Null in a repeated answer."
    )
    mailed = serializers.BooleanField(help_text="Whether the link has also gone to the colleague's address.")


class Colleagues(Resource):
    @Operation(Colleague, OPERATORS, Paged)
    def list(self, call: Call) -> Sequence[models.User]:
        """List everyone who can read your operator's bids, or is invited to."""
        return self.page(
            colleagues(call.user).select_related("operator").prefetch_related("authenticator_set")
        )

    @Operation(Invitation, OPERATORS, body=NewColleague, status=201, heavy=True, slow=True)
    def invite(self, call: Call) -> dict[str, Any]:
        """As a lead, invite a colleague."""
        return self._shown(services.invite(call.user, call.body, now=call.now))

    @Operation(Invitation, OPERATORS, heavy=True, slow=True)
    def invite_again(self, call: Call, user_id: int) -> dict[str, Any]:
        """As a lead, replace the link of a colleague who has yet to join."""
        return self._shown(services.invite_again(call.user, user_id, now=call.now))

    @Operation(Colleague, OPERATORS, body=Rights)
    def change(self, call: Call, user_id: int) -> models.User:
        """As a lead, change a colleague's rights."""
        return services.set_rights(call.user, user_id, call.body, now=call.now)

    @Operation(Colleague, OPERATORS)
    def let_in(self, call: Call, user_id: int) -> models.User:
        """As a lead, end the wait of an account that an administrator has added or changed."""
        return services.let_in(call.user, user_id, now=call.now)

    @Operation(roles=OPERATORS)
    def remove(self, call: Call, user_id: int) -> None:
        """As a lead, remove a colleague, which ends its sessions and tokens."""
        services.remove(call.user, user_id, now=call.now)

    def _shown(self, made: services.Invitation) -> dict[str, Any]:
        return {
            "user": made.user,
            "secret": self.request.build_absolute_uri(made.link),
            "mailed": made.mailed,
        }
