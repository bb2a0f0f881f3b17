"""What a round would have given under other rules. Every study takes the bids as they were filed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from auctions.mechanism.analysis.bottlenecks import Kind, with_one_more
from auctions.mechanism.case import Case, Pricing, Resource
from auctions.mechanism.case.result import Result, Status
from auctions.mechanism.checker import accept, assemble, settle_free, won_bids
from auctions.mechanism.clearing import DEFAULT, Options, Progress, allocate, find
from auctions.mechanism.clearing.deadline import Deadline
from auctions.mechanism.feasibility.usage import count_usage


@dataclass(frozen=True, slots=True)
class Summary:
    """One outcome in a few figures."""

    welfare: Decimal
    weighted_bids: Decimal
    bids: Decimal
    """The granted bids and stay values without weights, which compares outcomes under other weights."""
    congestion: Decimal
    revenue: Decimal
    requests: int
    granted: int
    landing_use: float | None
    """The share of the landings on offer that is used. None where there is no limit."""
    stand_use: float | None
    gap: Decimal | None = None
    """Of a bounded outcome: the most welfare that it can have missed."""


def summarise(case: Case, result: Result) -> Summary:
    used = count_usage(case, result.allocation)

    def share(resource: Resource) -> float | None:
        limited = [
            (min(used[resource, place, slot], capacity), capacity)
            for place in case.vertiports
            for slot, capacity in enumerate(case.profile(resource, place).capacity)
            if capacity
        ]
        return sum(taken for taken, _ in limited) / sum(most for _, most in limited) if limited else None

    return Summary(
        welfare=result.welfare,
        weighted_bids=result.weighted_bids,
        bids=sum(won_bids(case, result.allocation).values(), Decimal(0)),
        congestion=result.congestion,
        revenue=sum(result.payments.values(), Decimal(0)),
        requests=sum(bool(aircraft.routes) for aircraft in case.aircraft.values()),
        granted=len(result.allocation),
        landing_use=share(Resource.ARRIVAL),
        stand_use=share(Resource.STAND),
        gap=None if result.welfare_bound is None else result.gap,
    )


def congestion_curve(
    case: Case,
    weights: Sequence[Decimal],
    options: Options = DEFAULT,
    *,
    progress: Progress | None = None,
    max_gap: Decimal = Decimal(0),
) -> tuple[Summary, ...]:
    """The best allocation at each congestion weight. Nobody is priced, so each point is one solve.

    If a gap is allowed, the points share the time limit.
    """
    deadline = Deadline(options.time_limit)
    points: list[Summary] = []
    for done, weight in enumerate(weights, 1):
        varied = replace(case, congestion_weight=weight)
        if max_gap:
            turn = replace(options, time_limit=deadline.left / (len(weights) - len(points)))
            best = accept(assemble(varied, find(varied, [None], turn)), max_gap)
            allocation, gap = best.allocation, best.gap or None
        else:
            allocation, gap = allocate(varied, replace(options, time_limit=deadline.left)), None
        points.append(replace(summarise(varied, settle_free(varied, allocation, Status.OPTIMAL)), gap=gap))
        if progress:
            progress(done, len(weights))
    return tuple(points)


def with_weights(case: Case, weights: Mapping[str, Decimal]) -> Case:
    """The round with other weights for these operators."""
    changed = {name: replace(case.operators[name], weight=weight) for name, weight in weights.items()}
    return replace(case, operators={**case.operators, **changed})


def with_other_pricing(case: Case) -> Case:
    other = Pricing.STATUS_QUO if case.pricing is Pricing.PSEUDO_BID else Pricing.PSEUDO_BID
    return replace(case, pricing=other)


def with_one_more_stand(case: Case, vertiport: str) -> Case:
    return with_one_more(case, Kind.STAND, vertiport)


def with_one_more_pad(case: Case, vertiport: str) -> Case:
    return with_one_more(case, Kind.PAD, vertiport)
