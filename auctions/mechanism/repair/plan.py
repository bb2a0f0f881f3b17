"""Make a granted schedule feasible again after a disruption.

A schedule is feasible when each remaining grant leaves from where its aircraft is, and takes part in no
exceeded capacity or rolling limit: by a movement, a sector, or the stand that it holds after landing. A
vertiport that is overfull only with aircraft that are simply parked there is tolerated.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from hashlib import blake2b

from auctions.mechanism.case import Resource
from auctions.mechanism.case.labels import time_label
from auctions.mechanism.case.policy import Policy
from auctions.mechanism.case.result import CheckError
from auctions.mechanism.clearing import DEFAULT, Options
from auctions.mechanism.feasibility.usage import Use
from auctions.mechanism.repair.in_order import cancel_in_order, restore
from auctions.mechanism.repair.least_loss import cancel_least
from auctions.mechanism.repair.state import Bound, Committed, Grant, RepairState, Schedule


@dataclass(frozen=True, slots=True)
class Stranded:
    """A committed leg that exceeds a capacity whatever is cancelled, by where and when it lands."""

    aircraft: str
    vertiport: str
    slot: int
    reason: str
    use: Use | None = field(default=None, compare=False)
    """What it lacks, unless that is room in a rolling limit."""


@dataclass(frozen=True, slots=True)
class Plan:
    cancelled: Mapping[str, str]
    """For each grant's ID, a reason that names no bid."""
    stranded: tuple[Stranded, ...]
    lost_value: Decimal
    """The sum of the cancelled bids, unweighted."""


def conflicts(schedule: Schedule) -> Mapping[str, str]:
    """The reason of each grant that takes part in a breach, is void, or is beyond its aircraft."""
    state = RepairState(schedule)
    found = {grant.id: _void_reason(state, grant) for grant in state.cancelled()}
    found |= _beyond_endurance(schedule, state)
    for bound, grants in state.breaches().items():
        found = dict.fromkeys(grants, state.reason(bound)) | found
    return {grant.id: found[grant.id] for grant in schedule.grants if grant.id in found}


def repair(schedule: Schedule, policy: Policy, *, seed: int = 0, options: Options = DEFAULT) -> Plan:
    """What to cancel. The seed makes the random policy's draw, and breaks the ties of the others."""
    policy, reasons = Policy(policy), dict[str, str]()
    # Range depends on all of an aircraft's flights, which no policy weighs. So what is out of range goes
    # first, and if the policy then takes a flight to a charger, the rest is repaired again.
    while True:
        state = RepairState(
            replace(schedule, grants=tuple(g for g in schedule.grants if g.id not in reasons))
        )
        if not (beyond := _beyond_endurance(schedule, state)):
            _mend(state, policy, seed, options)
            reasons |= {grant.id: _cancel_reason(state, grant) for grant in state.cancelled()}
            if not (beyond := _beyond_endurance(schedule, state)):
                break
        reasons |= beyond
    cancelled = [grant for grant in schedule.grants if grant.id in reasons]
    return Plan(
        cancelled={grant.id: reasons[grant.id] for grant in cancelled},
        stranded=tuple(name_stranded(state, leg, bound) for leg, bound in sorted(state.stranded().items())),
        lost_value=sum((grant.bid for grant in cancelled), Decimal(0)),
    )


def _mend(state: RepairState, policy: Policy, seed: int, options: Options) -> None:
    if not (state.breaches() or state.cancelled()):
        return
    order = sorted(state.grants.values(), key=lambda grant: blake2b(f"{seed}:{grant.id!a}".encode()).digest())
    if policy is Policy.CONGESTION:
        order.sort(key=lambda grant: _crowding(state, grant), reverse=True)
    order.sort(key=lambda grant: not grant.yields)
    if policy is Policy.EFFICIENCY:
        cancel_least(state, order, options)
    else:
        cancel_in_order(state, order)
        restore(state, order[::-1])
    for bound in state.breaches():
        raise CheckError(f"The repair left a conflict: {state.reason(bound)}")


def _beyond_endurance(schedule: Schedule, state: RepairState) -> dict[str, str]:
    if (endurance := schedule.endurance) is None:
        return {}
    found = (endurance(name, [grant.id for grant in chain]) for name, chain in state.flown.items() if chain)
    return dict(filter(None, found))


def _crowding(state: RepairState, grant: Grant) -> tuple[Decimal, float]:
    """How congested its worst destination is as it lands: by the tables, then by its share of stands."""
    crowding = [(Decimal(0), 0.0)]
    for leg in grant.legs:
        if leg.destination is not None and leg.arrives < state.case.timeline.slots:
            stand = (Resource.STAND, leg.destination, leg.arrives)
            pad = (Resource.ARRIVAL, leg.destination, leg.arrives)
            cost = state.congestion(stand, state.load[stand]) + state.congestion(pad, state.load[pad])
            stands = state.capacity(stand)
            crowding.append((cost, 0.0 if stands is None else state.load[stand] / max(stands, 0.5)))
    return max(crowding)


def _void_reason(state: RepairState, grant: Grant) -> str:
    case = state.case
    place = "outside the network" if grant.origin is None else f"at {case.vertiports[grant.origin].name}"
    return f"The aircraft will not be {place} at {time_label(case.timeline, grant.starts)}."


def _cancel_reason(state: RepairState, grant: Grant) -> str:
    """What would go wrong if this grant alone were restored."""
    kept = state.flown[grant.aircraft]
    dropped = {other.id for other in state.granted[grant.aircraft] if other not in (grant, *kept)}
    chain = state.flyable(grant.aircraft, dropped)
    if grant not in chain:
        return _void_reason(state, grant)
    state.fly(grant.aircraft, chain)
    bound = next((bound for bound, grants in state.breaches().items() if grant.id in grants), None)
    state.fly(grant.aircraft, kept)
    if bound is None:
        return "The aircraft could not come back in time for its later flight."
    return state.reason(bound)


def name_stranded(state: RepairState, committed: Committed, bound: Bound) -> Stranded:
    aircraft = state.case.aircraft[committed.aircraft]
    leg = aircraft.committed[committed.position]
    origin = aircraft.committed[committed.position - 1].destination if committed.position else aircraft.origin
    use = None if isinstance(bound, int) else bound
    return Stranded(aircraft.id, leg.destination or origin or "", leg.arrives, state.reason(bound), use)
