"""Cancel grants in a given order until the schedule is feasible, and restore what still fits.

No solver is involved. Both searches are complete until they run out of steps, which they do not in a
conflict of a few flights. What they leave is feasible either way.
"""

import math
from collections.abc import Iterator, Sequence

from auctions.mechanism.case import Resource
from auctions.mechanism.case.legs import with_origins
from auctions.mechanism.repair.state import Bound, Chain, Grant, RepairState

SECOND_THOUGHTS = 500
"""The further cancellations tried in search of a schedule that strands fewer committed legs."""

RESTORE_STEPS = 100
"""The chains tried to make room for one cancelled grant."""


def cancel_in_order(state: RepairState, order: Sequence[Grant]) -> None:
    """Cancel the first grant that is in a breach, again and again, passing over those that strand a leg."""
    rank = {grant.id: position for position, grant in enumerate(order)}
    unavoidable = len(state.stranded())
    best, fewest, steps = dict(state.flown), math.inf, SECOND_THOUGHTS
    dropped: set[str] = set()
    # Depth first, on a stack of its own, since a closure can cancel more flights than Python can recurse.
    stack = [iter([unavoidable])]
    while stack and fewest > unavoidable and steps:
        stranded = next(stack[-1], None)
        steps -= math.isfinite(fewest) and stranded is not None
        if stranded is None:
            stack.pop()
        elif stranded < fewest:  # Cancelling more never rescues a stranded leg.
            if breaches := state.breaches():
                worst = min(breaches.values(), key=lambda grants: min(map(rank.__getitem__, grants)))
                stack.append(_cancel_each(state, sorted(worst, key=rank.__getitem__), dropped, stranded))
            else:
                best, fewest = dict(state.flown), stranded
    for aircraft, chain in best.items():
        state.fly(aircraft, chain)


def _cancel_each(state: RepairState, grants: list[str], dropped: set[str], stranded: int) -> Iterator[int]:
    """Cancel one grant at a time, the harmless first, and give the number of legs then stranded."""
    for harmful in (False, True):
        for grant in grants:
            aircraft = state.grants[grant].aircraft
            dropped.add(grant)
            state.fly(aircraft, state.flyable(aircraft, dropped))
            now = len(state.stranded())
            if (now > stranded) == harmful:
                yield now
            dropped.remove(grant)
            state.fly(aircraft, state.flyable(aircraft, dropped))


def restore(state: RepairState, order: Sequence[Grant]) -> None:
    """Restore, in this order, each cancelled grant that fits, alone or together with others."""
    for grant in order:
        if grant not in state.flown[grant.aircraft]:
            _make_room(state, _fuller_chains(state, grant), iter(range(RESTORE_STEPS)))


def _make_room(state: RepairState, chains: Iterator[Chain], steps: Iterator[int]) -> bool:
    for chain, _ in zip(chains, steps, strict=False):
        aircraft = chain[0].aircraft
        before = state.flown[aircraft]
        state.fly(aircraft, chain)
        bound = next(iter(state.breaches()), None)
        if bound is None or _make_room(state, _vacating(state, bound), steps):
            return True
        state.fly(aircraft, before)
    return False


def _vacating(state: RepairState, bound: Bound) -> Iterator[Chain]:
    """Restoring more flights mends nothing but a stand, by taking an aircraft away from it."""
    if isinstance(bound, int) or bound[0] is not Resource.STAND or state.capacity(bound) == 0:
        return
    _, place, slot = bound
    for grant in state.cancelled():
        starts = with_origins(grant.origin, grant.legs)
        if any(origin == place and leg.departs is not None and leg.departs <= slot for origin, leg in starts):
            yield from _fuller_chains(state, grant)


def _fuller_chains(state: RepairState, grant: Grant) -> Iterator[Chain]:
    """The chains that hold this grant and all that its aircraft flies now."""
    granted = state.granted[grant.aircraft]
    needed = {grant.id, *(kept.id for kept in state.flown[grant.aircraft])}
    dead: set[int] = set()  # the positions from which no chain reaches all that is needed

    def extend(chain: Chain, start: int) -> Iterator[Chain]:
        if not any(later.id in needed for later in granted[start:]):
            yield chain
        for position, later in enumerate(granted[start:], start):
            if state.follows(grant.aircraft, chain[-1] if chain else None, later) and position not in dead:
                found = False
                for longer in extend((*chain, later), position + 1):
                    found = True
                    yield longer
                if not found:
                    dead.add(position)
            if later.id in needed:
                break

    return extend((), 0) if state.could_move(grant) else iter(())
