"""Seeing a change first: above all, what it would do to granted flights under each policy."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from auctions.api.fields import Code, Money, Query, Shape
from auctions.mechanism.case.policy import Policy
from auctions.models import Reservation
from auctions.services.flights import disruptions
from auctions.services.flights.disruptions import Decision


class Previewing(Query):
    preview = serializers.BooleanField(default=False, help_text="Say what would be done, and store nothing.")


def file_warnings(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.CharField(),
        help_text="What was passed over or guessed in the file. Read them.",
        **options,
    )


class Deciding(Query):
    decision = serializers.CharField(
        max_length=64,
        help_text="How to mend granted flights that this breaks: the `decision` of an option in the preview, "
        "or a bare policy (`efficiency`, `congestion`, `random`), which accepts whatever that cancels.",
    )

    def validate_decision(self, token: str) -> Decision:
        return Decision.parse(token)


class Affected(Shape):
    reservation = serializers.IntegerField()
    aircraft = Code()
    operator = Code()
    reason = serializers.CharField()


class Stranded(Shape):
    aircraft = Code()
    vertiport = Code()
    reason = serializers.CharField()


class Option(Shape):
    policy = serializers.ChoiceField([policy.value for policy in Policy])
    decision = serializers.CharField(help_text="Send it as `?decision=`, and no other plan is carried out.")
    cancelled = Affected(many=True)
    stranded = Stranded(many=True, help_text="Flights that cannot be cancelled, and will need a diversion.")
    lost_value = Money(help_text="The sum of the cancelled routes' bids.")


class Preview(Shape):
    cause = serializers.CharField()
    outright = Affected(many=True, help_text="What the change itself cancels, whatever the policy.")
    broken = Affected(many=True, help_text="What no longer fits, before any policy has acted.")
    options = Option(many=True)


def preview_of(preview: disruptions.Preview) -> dict[str, Any]:
    named = {
        *preview.outright,
        *preview.broken,
        *(int(key) for o in preview.options for key in o.plan.cancelled),
    }
    reservations = Reservation.objects.select_related("aircraft__operator").in_bulk(named)

    def affected(reasons: Mapping[Any, str]) -> list[dict[str, Any]]:
        rows = (
            (reservations[int(key)], reason) for key, reason in reasons.items() if int(key) in reservations
        )
        return [
            {
                "reservation": row.pk,
                "aircraft": row.aircraft.registration,
                "operator": row.aircraft.operator.code,
                "reason": reason,
            }
            for row, reason in rows
        ]

    return {
        "cause": preview.cause,
        "outright": affected(preview.outright),
        "broken": affected(preview.broken),
        "options": [
            {
                "policy": option.decision.policy,
                "decision": option.decision,
                "cancelled": affected(option.plan.cancelled),
                "stranded": option.at_risk,
                "lost_value": option.plan.lost_value,
            }
            for option in preview.options
        ],
    }
