"""Which of the stranded flights must go elsewhere. With one stand too few, that is one of them."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from auctions.mechanism.case import Resource
from auctions.mechanism.repair.plan import Plan, Stranded, name_stranded
from auctions.mechanism.repair.state import Bound, Committed, RepairState, Schedule

__all__ = ["at_risk"]


def at_risk(schedule: Schedule, plan: Plan, first: Sequence[Collection[str]] = ()) -> tuple[Stranded, ...]:
    """Stranded legs without which all the others fit once the plan is carried out, and none needlessly.

    `first` holds groups of aircraft that give way before others. Among equals, the last to land does.
    """
    if not plan.stranded:
        return ()
    kept = tuple(grant for grant in schedule.grants if grant.id not in plan.cancelled)
    state = RepairState(replace(schedule, grants=kept))

    def gives_way(leg: Committed) -> tuple[list[bool], int, Committed]:
        lands = state.case.aircraft[leg.aircraft].committed[leg.position].arrives
        return [leg.aircraft not in group for group in first], -lands, leg

    # Each is taken out, and put back if it fits. So the first to give way is the last to be put back.
    held = {leg: _held(state, leg) for leg in sorted(state.stranded(), key=gives_way, reverse=True)}
    load = Counter({bound: state.firm_load(bound) for bound in state.exceeded})
    for own, parked in held.values():
        load.subtract([*own, *parked])
    found, answered = {}, set[Bound]()
    for leg, (own, parked) in held.items():
        needs = Counter([*own, *(bound for bound in parked if bound in answered)])
        full = next((bound for bound, n in needs.items() if load[bound] + n > _most(state, bound)), None)
        if full is None:
            load.update([*own, *parked])
            answered.update(own)
        else:
            found[leg] = full
    return tuple(name_stranded(state, leg, bound) for leg, bound in sorted(found.items()))


def _held(state: RepairState, leg: Committed) -> tuple[list[Bound], list[Bound]]:
    """The exceeded bounds that a leg answers for, in order, and the stands where it then stays parked."""
    own = [bound for bound in state.exceeded_in_order() for _ in range(state.holders[bound][leg])]
    flown, chain = state.case.aircraft[leg.aircraft].committed, state.flown[leg.aircraft]
    lands = flown[leg.position]
    leaves = flown[leg.position + 1].begins if flown[leg.position + 1 :] else None
    parked: list[Bound] = [
        bound
        for bound, holder in state.claims(leg.aircraft, None, chain[0] if chain else None)
        if holder is None
        and not isinstance(bound, int)
        and bound[:2] == (Resource.STAND, lands.destination)
        and lands.arrives <= bound[2] < (state.case.timeline.slots if leaves is None else leaves)
    ]
    return own, parked


def _most(state: RepairState, bound: Bound) -> int:
    most = state.capacity(bound)
    assert most is not None
    return most
