"""What one more pad, stand, or place in a sector or a shared limit would have added to a round."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.mechanism.analysis.bottlenecks import Crowding, Kind, with_one_more
from auctions.mechanism.case import Case
from auctions.mechanism.case.money import to_cents
from auctions.mechanism.case.result import Result
from auctions.mechanism.checker import score
from auctions.mechanism.clearing import find
from auctions.mechanism.clearing.deadline import Deadline
from auctions.models import FlightRequest, Gain
from auctions.services.answers.requests import Bidder
from auctions.services.solving import solver_options


@dataclass(frozen=True, slots=True)
class Found:
    kind: Kind
    place: str
    relaxed: str
    amount: Decimal
    helped: list[FlightRequest]


def find_gains(
    crowding: Crowding, result: Result, bidders: Sequence[Bidder], seconds: float
) -> tuple[list[Found], bool]:
    """A solve for each thing in a route's way, the most blamed first. Also whether all are proven."""
    blamed = Counter(
        (one.kind, one.place)
        for bidder in bidders
        for route in bidder.blocked
        for one in route
        if one.kind is not Kind.CLOSURE
    )
    deadline, counted = Deadline(seconds), _counted(bidders)
    gains, proven = list[Found](), not result.gap
    for done, ((kind, place), _) in enumerate(blamed.most_common()):
        if not deadline.left:
            return gains, False
        once = _without_repeats(crowding.case, [b for b in bidders if b.request.pk in counted[kind, place]])
        case = with_one_more(once, kind, place, crowding.closed)
        # Most solves take a moment, so each may have up to half of what is left.
        found = find(case, [None], solver_options(deadline.left / min(2, len(blamed) - done)))
        proven = proven and bool(found) and found[0].proven
        allocation = found[0].allocation if found else result.allocation
        # What a bounded round left unfound is no merit of the addition.
        amount = to_cents(score(case, allocation).welfare - result.welfare - result.gap)
        if amount > 0 and (binding := crowding.exceeded_by(allocation)):
            helped = [
                bidder.request
                for bidder in bidders
                if not bidder.granted and allocation.get(bidder.aircraft.id) in {r.id for r in bidder.routes}
            ]
            gains.append(Found(kind, place, "\n".join(one.name for one in binding), amount, helped))
    return gains, proven


def _counted(bidders: Sequence[Bidder]) -> dict[tuple[str, str], set[int]]:
    """By kind and place, the requests that an earlier round's gain holds already."""
    earlier = Gain.objects.filter(helped__in=[b.request.pk for b in bidders if b.request.pk])
    counted = defaultdict(set)
    for kind, place, request in earlier.values_list("kind", "place", "helped"):
        counted[kind, place].add(request)
    return counted


def _without_repeats(case: Case, repeats: Sequence[Bidder]) -> Case:
    """They keep only what they were granted, so the round's result is still its best."""
    aircraft = dict(case.aircraft)
    for bidder in repeats:
        own, dropped = aircraft[bidder.aircraft.id], {r.id for r in bidder.routes if r is not bidder.granted}
        aircraft[own.id] = replace(own, routes=tuple(r for r in own.routes if r.id not in dropped))
    return replace(case, aircraft=aircraft)


def take_back(case: Case, bidders: Sequence[Bidder]) -> None:
    """A request that has won after all was only delayed, so earlier gains lose what it has won."""
    for bidder in bidders:
        if bidder.newly_granted and bidder.request.pk:
            won = to_cents(bidder.request.won * case.operators[bidder.aircraft.operator].weight)
            for gain in bidder.request.gains.all():
                gain.amount = max(Decimal(0), gain.amount - won)
                gain.save(update_fields=["amount"])
