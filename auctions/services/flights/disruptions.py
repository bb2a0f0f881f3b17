"""The one way to make a change that may break granted flights.

The change is tried and rolled back, the repair is solved outside the lock, and both are then stored
together. Without a decision, a change that breaks anything raises `NeedsDecision` with a preview.
"""

import hashlib
import secrets
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.db import transaction

from auctions.mechanism.case.result import ClearingError
from auctions.mechanism.repair import Plan, Policy, Schedule, Stranded, at_risk, conflicts, repair
from auctions.models import Alarm, Disruption, Flight, Market, User, flight_states
from auctions.models.flight_states import FlightQuerySet
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.market.terms import get_market
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.flights.alarms import alarmed_aircraft, review_alarms, stranded_flight
from auctions.services.flights.cancelling import cancel_planned, conclude
from auctions.services.lock import holds_lock, mark_changed, market_lock
from auctions.services.solving import solver_options

REPAIR_SECONDS = 20
TRIES = 3

Apply = Callable[[Market, Disruption], None]
"""Makes the change and names its cause. It runs more than once, so it must read its rows afresh."""

Vet = Callable[[Plan], None]
"""Refuses a plan by raising."""


@dataclass(frozen=True, slots=True)
class Decision:
    """How to mend what a change breaks."""

    policy: Policy
    seed: int = 0
    previewed: str | None = None
    """The fingerprint of the plan that was shown. If given, no other plan is carried out."""

    def __str__(self) -> str:
        return f"{self.policy}.{self.seed}.{self.previewed}" if self.previewed else str(self.policy)

    @classmethod
    def parse(cls, token: str) -> "Decision":
        """Read the token of a preview's option, or a bare policy, which accepts whatever that cancels."""
        policy, *rest = token.split(".")
        try:
            if not rest:
                return cls(Policy(policy), _draw())
            seed, previewed = rest
            if 0 <= int(seed) < 2**48:
                return cls(Policy(policy), int(seed), previewed)
        except ValueError:
            pass
        raise RefusedError(f"The decision is a policy ({', '.join(Policy)}), or a token from a preview.")


@dataclass(frozen=True, slots=True)
class Option:
    plan: Plan
    """Its grant IDs are reservation IDs, as text."""
    decision: Decision
    at_risk: tuple[Stranded, ...] = ()
    """The flights for which it would raise an alarm."""


@dataclass(frozen=True, slots=True)
class Preview:
    cause: str
    outright: Mapping[int, str]
    """By reservation ID, with reasons: what the change itself cancels, whatever the policy."""
    broken: Mapping[int, str]
    """What takes part in a breach, or is void, before any policy has acted."""
    options: tuple[Option, ...]


class NeedsDecision(ConflictError):
    def __init__(self, preview: Preview, *, outdated: bool) -> None:
        super().__init__(
            "The schedule has changed since that preview. Choose again."
            if outdated
            else "This change affects granted flights. Nothing is saved until you confirm it."
        )
        self.preview, self.outdated = preview, outdated


@dataclass(frozen=True, slots=True)
class Trial:
    """What a change would leave."""

    cause: str
    outright: Mapping[int, str]
    schedule: Schedule
    stranded_before: tuple[Stranded, ...]
    at_risk_before: tuple[Stranded, ...] = ()
    giving_way: tuple[set[str], ...] = ()
    """The aircraft that are named first where there is too little room."""

    def option(self, policy: Policy, seed: int) -> Option:
        plan = repair(self.schedule, policy, seed=seed, options=solver_options(REPAIR_SECONDS))
        return self.option_of(plan, policy, seed)

    def option_of(self, plan: Plan, policy: Policy, seed: int) -> Option:
        alarming = _newly(at_risk(self.schedule, plan, self.giving_way), self.at_risk_before)
        stranded = tuple(dict.fromkeys((*alarming, *_newly(plan.stranded, self.stranded_before))))
        shown = (sorted(self.outright), sorted(plan.cancelled), sorted({s.aircraft for s in stranded}))
        decision = Decision(policy, seed, hashlib.sha256(repr(shown).encode()).hexdigest()[:12])
        return Option(replace(plan, stranded=stranded), decision, alarming)


def disrupt(
    actor: User | None,
    apply: Apply,
    *,
    now: datetime,
    decision: Decision | None,
    unrefunded: Collection[int] = (),
    vet: Vet = lambda plan: None,
) -> None:
    """Make the change, and cancel what the decision says.

    `unrefunded` holds the ID of the operator whose own doing this is, if any. Its flights give way first.
    """
    began = time.monotonic()
    for _ in range(TRIES):
        trial = _try(actor, apply, now, unrefunded)
        if trial is None:
            return
        option = _decide(trial, decision, vet)
        displaced = _displaced(trial, unrefunded) if unrefunded else 0
        with market_lock() as market:
            disruption = Disruption(happened_at=now, actor=actor, caused_by_id=min(unrefunded, default=None))
            apply(market, disruption)
            if live_schedule(market, now, yielding=unrefunded) != trial.schedule:
                transaction.set_rollback(True)  # something else changed while the repair was solved
                continue
            if option.plan.cancelled:
                disruption.policy = option.decision.policy
                disruption.seed = option.decision.seed if disruption.policy == Policy.RANDOM else None
            disruption.displaced = displaced
            cancel_planned(disruption, option.plan, now=now, unrefunded=unrefunded)
            by_now = now + timedelta(seconds=time.monotonic() - began)
            if _cancelled(disruption).filter(flight_states.left(by_now), begins_at__gt=now).exists():
                raise ConflictError("A flight left while this was worked out. Nothing was saved; try again.")
            mark_changed()
            conclude(market, disruption, now=now)
            for leg in option.plan.stranded:
                # One that has an alarm already was not stranded by this, even if it has moved.
                flight = stranded_flight(market, leg, now).exclude(alarms__in=Alarm.objects.unaccounted())
                flight.update(stranded_by=disruption.caused_by_id)
            review_alarms(market, disruption, now=now, giving_way=trial.giving_way)
            return
    raise ConflictError("The schedule keeps changing. Nothing was saved; try again.")


def _try(actor: User | None, apply: Apply, now: datetime, unrefunded: Collection[int]) -> Trial | None:
    """Keep a change that harms no flight. Roll back any other, and say what it would do."""
    with market_lock() as market:
        earlier, alarmed = live_schedule(market, now), alarmed_aircraft()
        before = repair(earlier, Policy.CONGESTION)
        disruption = Disruption(happened_at=now, actor=actor, caused_by_id=min(unrefunded, default=None))
        apply(market, disruption)
        schedule = live_schedule(market, now, yielding=unrefunded)
        outright = dict(_cancelled(disruption).values_list("reservation", "cancel_reason"))
        after = repair(schedule, Policy.CONGESTION)
        giving_way = (*_at_fault(earlier, schedule, unrefunded), alarmed) if after.stranded else ()
        trial = Trial(
            disruption.cause,
            outright,
            schedule,
            before.stranded,
            at_risk(earlier, before, [alarmed]),
            giving_way,
        )
        if outright or after.cancelled or trial.option_of(after, Policy.CONGESTION, 0).plan.stranded:
            transaction.set_rollback(True)
            return trial
        mark_changed()
        conclude(market, disruption, now=now)
        if before.stranded or Alarm.objects.open().exists():
            review_alarms(market, disruption, now=now, giving_way=giving_way)
        return None


def _at_fault(before: Schedule, after: Schedule, operators: Collection[int]) -> list[set[str]]:
    """The aircraft whose firm flights a change has moved, and then the fleet of whoever caused it."""
    was = before.case.aircraft
    moved = {
        name
        for name, one in after.case.aircraft.items()
        if name in was and one.committed != was[name].committed
    }
    own = active_aircraft().filter(operator__in=operators).values_list("registration", flat=True)
    return [moved, set(own)]


def _displaced(trial: Trial, operators: Collection[int]) -> int:
    """The rivals' flights that are cancelled or put at risk. A fee goes by this, so it must read no bid."""
    option = trial.option(Policy.CONGESTION, 0)
    own = set(active_aircraft().filter(operator__in=operators).values_list("registration", flat=True))
    lost = (grant for grant in trial.schedule.grants if grant.id in option.plan.cancelled)
    legs = sum(len(grant.legs) for grant in lost if grant.aircraft not in own)
    return legs + sum(leg.aircraft not in own for leg in option.at_risk)


def _cancelled(disruption: Disruption) -> FlightQuerySet:
    return disruption.flights.cancelled() if disruption.pk else Flight.objects.none()


def _newly(stranded: tuple[Stranded, ...], before: tuple[Stranded, ...]) -> tuple[Stranded, ...]:
    known = {(leg.aircraft, leg.vertiport, leg.slot) for leg in before}
    return tuple(leg for leg in stranded if (leg.aircraft, leg.vertiport, leg.slot) not in known)


def _decide(trial: Trial, decision: Decision | None, vet: Vet) -> Option:
    seed = decision.seed if decision else _draw()
    if decision:
        try:
            chosen = trial.option(decision.policy, seed)
        except ClearingError as error:
            raise ConflictError(
                f"The {decision.policy} policy found no plan; choose another. {error}"
            ) from error
        vet(chosen.plan)
        if decision.previewed in (None, chosen.decision.previewed):
            return chosen
    options = []
    for policy in Policy:
        try:
            options.append(trial.option(policy, seed))
        except ClearingError:
            if policy is not Policy.EFFICIENCY:  # the only one that can run out of time
                raise
    vet(options[0].plan)
    broken = {int(grant): reason for grant, reason in conflicts(trial.schedule).items()}
    raise NeedsDecision(
        Preview(trial.cause, trial.outright, broken, tuple(options)), outdated=decision is not None
    )


def _draw() -> int:
    return secrets.randbits(32)


def usual_decision(market: Market) -> Decision:
    return Decision(Policy(market.policy), _draw())


def by_usual_policy(act: Callable[[Decision, datetime], None], now: datetime) -> None:
    """For what an operator does, which waits for no decision and must not fail for want of a plan."""
    began = time.monotonic()
    try:
        act(Decision(Policy.CONGESTION) if holds_lock() else usual_decision(get_market()), now)
    except ConflictError:
        # This policy needs no solver, so it cannot run out of time, and under the lock nothing overtakes it.
        with market_lock():
            act(Decision(Policy.CONGESTION), now + timedelta(seconds=time.monotonic() - began))
