"""Cancel grants in a given order until the schedule is feasible, and give back what still fits.

No solver is involved. Both searches are complete until they run out of steps, which they do not in a
conflict of a few flights. What they leave is feasible either way.
"""

import math
from collections.abc import Iterator, Sequence

from auctions.mechanism.case import Resource
from auctions.mechanism.legs import with_origins
from auctions.mechanism.traffic import Bound, Chain, Grant, Traffic

SECOND_THOUGHTS = 500
"""The further cancellations tried in search of a schedule that strands fewer committed legs."""

GIVE_BACK_STEPS = 100
"""The chains tried to make room for one cancelled grant."""


def cancel_in_order(traffic: Traffic, order: Sequence[Grant]) -> None:
    """Cancel the first grant that is in a breach, again and again, passing over those that strand a leg."""
    rank = {grant.id: position for position, grant in enumerate(order)}
    unavoidable = len(traffic.stranded())
    best, fewest, steps = dict(traffic.flown), math.inf, SECOND_THOUGHTS
    dropped: set[str] = set()
    # Depth first, on a stack of its own, since a closure can cancel more flights than Python can recurse.
    stack = [iter([unavoidable])]
    while stack and fewest > unavoidable and steps:
        stranded = next(stack[-1], None)
        steps -= math.isfinite(fewest) and stranded is not None
        if stranded is None:
            stack.pop()
        elif stranded < fewest:  # Cancelling more never rescues a stranded leg.
            if breaches := traffic.breaches():
                worst = min(breaches.values(), key=lambda grants: min(map(rank.__getitem__, grants)))
                stack.append(_cancel_each(traffic, sorted(worst, key=rank.__getitem__), dropped, stranded))
            else:
                best, fewest = dict(traffic.flown), stranded
    for aircraft, chain in best.items():
        traffic.fly(aircraft, chain)


def _cancel_each(traffic: Traffic, grants: list[str], dropped: set[str], stranded: int) -> Iterator[int]:
    """Cancel one grant at a time, the harmless first, and give the number of legs then stranded."""
    for harmful in (False, True):
        for grant in grants:
            aircraft = traffic.grants[grant].aircraft
            dropped.add(grant)
            traffic.fly(aircraft, traffic.flyable(aircraft, dropped))
            now = len(traffic.stranded())
            if (now > stranded) == harmful:
                yield now
            dropped.remove(grant)
            traffic.fly(aircraft, traffic.flyable(aircraft, dropped))


def give_back(traffic: Traffic, order: Sequence[Grant]) -> None:
    """Restore, in this order, each cancelled grant that fits, alone or together with others."""
    for grant in order:
        if grant not in traffic.flown[grant.aircraft]:
            _restore(traffic, _fuller_chains(traffic, grant), iter(range(GIVE_BACK_STEPS)))


def _restore(traffic: Traffic, chains: Iterator[Chain], steps: Iterator[int]) -> bool:
    for chain, _ in zip(chains, steps, strict=False):
        aircraft = chain[0].aircraft
        before = traffic.flown[aircraft]
        traffic.fly(aircraft, chain)
        bound = next(iter(traffic.breaches()), None)
        if bound is None or _restore(traffic, _vacating(traffic, bound), steps):
            return True
        traffic.fly(aircraft, before)
    return False


def _vacating(traffic: Traffic, bound: Bound) -> Iterator[Chain]:
    """Restoring more flights mends nothing but a stand, by taking an aircraft away from it."""
    if isinstance(bound, int) or bound[0] is not Resource.STAND or traffic.capacity(bound) == 0:
        return
    _, place, slot = bound
    for grant in traffic.cancelled():
        starts = with_origins(grant.origin, grant.legs)
        if any(origin == place and leg.departs is not None and leg.departs <= slot for origin, leg in starts):
            yield from _fuller_chains(traffic, grant)


def _fuller_chains(traffic: Traffic, grant: Grant) -> Iterator[Chain]:
    """The chains that hold this grant and all that its aircraft flies now."""
    granted = traffic.granted[grant.aircraft]
    needed = {grant.id, *(kept.id for kept in traffic.flown[grant.aircraft])}
    dead: set[int] = set()  # the positions from which no chain reaches all that is needed

    def extend(chain: Chain, start: int) -> Iterator[Chain]:
        if not any(later.id in needed for later in granted[start:]):
            yield chain
        for position, later in enumerate(granted[start:], start):
            if traffic.follows(grant.aircraft, chain[-1] if chain else None, later) and position not in dead:
                found = False
                for longer in extend((*chain, later), position + 1):
                    found = True
                    yield longer
                if not found:
                    dead.add(position)
            if later.id in needed:
                break

    return extend((), 0) if traffic.could_move(grant) else iter(())
