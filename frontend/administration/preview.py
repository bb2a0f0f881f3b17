"""The page that shows what a change would break, and asks how to mend it."""

from dataclasses import dataclass
from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from auctions.mechanism.case.policy import Policy
from auctions.models import Flight
from auctions.selectors.flights.schedule import flights
from auctions.services.flights.disruptions import NeedsDecision, Option, Preview
from frontend.access import Request
from frontend.administration.words import POLICIES


@dataclass(frozen=True, slots=True)
class Affected:
    """A reservation that the change breaks, or that any policy cancels."""

    flights: list[Flight]
    reason: str
    cancelled: list[tuple[str, bool]]
    """By each policy that found a plan."""


@dataclass(frozen=True, slots=True)
class Choice:
    policy: Policy
    name: str
    explanation: str
    option: Option | None
    """None if the policy found no plan in time."""
    cancelled: int = 0
    operators: int = 0


def preview_page(request: Request, needed: NeedsDecision, *, back: str, revisable: bool) -> HttpResponse:
    """It posts the same data to the same address again, with the decision."""
    preview = needed.preview
    affected = _affected(preview)
    options = {option.decision.policy: option for option in preview.options}
    agreed = len({option.decision.previewed for option in preview.options}) == 1
    if agreed:
        affected = [entry for entry in affected if entry.cancelled[0][1]]
    context = {
        "preview": preview,
        "outdated": str(needed) if needed.outdated else "",
        "affected": affected,
        "choices": [_choice(policy, options.get(policy), affected) for policy in Policy],
        "policy_matters": not agreed,
        "only": agreed and options.get(Policy(request.market.policy), preview.options[0]),
        "stranded": dict.fromkeys(leg for option in preview.options for leg in option.at_risk),
        "carried": [
            (name, value)
            for name, values in request.POST.lists()
            if name not in ("csrfmiddlewaretoken", "decision")
            for value in values
        ],
        "back": back,
        "revisable": revisable,
    }
    return render(request, "administration/preview.html", context)


def _affected(preview: Preview) -> list[Affected]:
    planned = {int(pk): why for option in preview.options for pk, why in option.plan.cancelled.items()}
    reasons = {**planned, **preview.broken, **preview.outright}
    waiting = flights().filter(reservation__in=list(reasons)).waiting(timezone.now())
    affected = [
        Affected(
            list(own),
            reasons[pk],
            [
                (POLICIES[o.decision.policy][0], pk in preview.outright or str(pk) in o.plan.cancelled)
                for o in preview.options
            ],
        )
        for pk, own in groupby(waiting.order_by("reservation", "id"), lambda flight: flight.reservation_id)
    ]
    return sorted(affected, key=lambda entry: entry.flights[0].begins_at)


def _choice(policy: Policy, option: Option | None, affected: list[Affected]) -> Choice:
    name, explanation = POLICIES[policy]
    owners = [entry.flights[0].aircraft.operator_id for entry in affected if (name, True) in entry.cancelled]
    return Choice(policy, name, explanation, option, len(owners), len(set(owners)))
