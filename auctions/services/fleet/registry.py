"""Adding, changing and retiring aircraft."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import PermissionDenied

from auctions.formats.errors import Problem
from auctions.mechanism.case import Resource
from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.feasibility.rules import MAX_AIRCRAFT
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.models import Aircraft, Market, Operator, User, Vertiport
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.flights.schedule import checked_slots, live_slots, planned_case
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.journal import save
from auctions.services.lock import mark_changed, market_lock


@dataclass(frozen=True, slots=True)
class NewAircraft:
    registration: str
    base: str | None
    """A vertiport's code. None is outside the network."""
    turnaround_minutes: int = 5


def find_aircraft(registration: str) -> Aircraft:
    aircraft = active_aircraft().filter(registration=registration).first()
    if aircraft is None:
        raise RefusedError([Problem("aircraft", f"There is no aircraft {registration}.")])
    return aircraft


def add_aircraft(
    actor: User | None, operator: Operator, new: Sequence[NewAircraft], *, now: datetime
) -> list[Aircraft]:
    """Add all or none. Each needs a stand from now on that no granted flight counts on."""
    _require_keeper(actor, operator.pk)
    with market_lock() as market:
        if any(entry.base for entry in new) and (round := pending_round()):
            raise ConflictError(f"{round} is giving out the free stands. Try again once it has cleared.")
        if active_aircraft().count() + len(new) > MAX_AIRCRAFT:
            raise RefusedError(f"The market holds at most {MAX_AIRCRAFT:,} aircraft.")
        problems = _stand_problems(market, new, now)
        vertiports = Vertiport.objects.in_bulk(field_name="code")
        added = []
        for entry in new:
            aircraft = Aircraft(joined_at=now)
            fields = {
                "operator": operator,
                "registration": entry.registration,
                "base": vertiports.get(entry.base),
                "turnaround_minutes": entry.turnaround_minutes,
            }
            try:
                save(actor, aircraft, fields, now=now)
            except RefusedError as error:
                problems += [
                    Problem(entry.registration, str(problem).replace("_", " ")) for problem in error.problems
                ]
            added.append(aircraft)
        if problems:
            raise RefusedError(problems)
        mark_changed()
        return added


def _stand_problems(market: Market, new: Sequence[NewAircraft], now: datetime) -> list[Problem]:
    # From the slot that has begun, and as far as flights on their way count on a stand.
    grid = market.grid_after(market.grid_after(now).time(-2))
    reach = {
        base: max(1 + live_slots(market, now), checked_slots(grid, now, destination__code=base))
        for base in {entry.base for entry in new if entry.base}
    }
    case = planned_case(market, grid.time(-1), max(reach.values(), default=1))
    ceilings, parked, problems = Ceilings(case), Counter[str](), []
    for entry in new:
        if entry.base is None:
            continue
        if entry.base not in case.vertiports:
            problems.append(Problem(entry.registration, f"there is no vertiport {entry.base}"))
            continue
        parked[entry.base] += 1
        vertiport = case.vertiports[entry.base]
        for slot, stands in enumerate(vertiport.stands.capacity[: reach[entry.base]]):
            if (
                stands is not None
                and ceilings.idle[Resource.STAND, entry.base, slot] + parked[entry.base] > stands
            ):
                cause = f"{vertiport.name} has no free stand at {slot_label(case.timeline, slot)}"
                problems.append(Problem(entry.registration, cause))
                break
    return problems


def set_turnaround(actor: User | None, registration: str, minutes: int, *, now: datetime) -> Aircraft:
    """It holds for bids from now on. Granted flights stand."""
    with market_lock():
        aircraft = find_aircraft(registration)
        _require_keeper(actor, aircraft.operator_id)
        save(actor, aircraft, {"turnaround_minutes": minutes}, now=now)
        revise_open_menus(now=now, aircraft=[aircraft.pk])
        return aircraft


def retire_aircraft(actor: User | None, registration: str, *, now: datetime) -> None:
    """Take an aircraft out of the market, which frees its stand. Its history stays."""
    with market_lock():
        aircraft = find_aircraft(registration)
        _require_keeper(actor, aircraft.operator_id)
        if aircraft.flights.unfinished(now).exists():
            raise ConflictError(f"{aircraft} still has a flight. Give it back, or wait until it has landed.")
        require_decided(aircraft)
        save(actor, aircraft, {"retired_at": now}, now=now)
        mark_changed()
        revise_open_menus(now=now, aircraft=[aircraft.pk])


def require_decided(aircraft: Aircraft) -> None:
    """It may be about to win a route, which would be cancelled at its operator's cost."""
    if aircraft.menus.filter(latest=True, withdrawn=False, round=pending_round()).exists():
        raise ConflictError(f"{aircraft}'s menu is being cleared. Try again once the result is in.")


def _require_keeper(actor: User | None, operator_id: int) -> None:
    if actor and not actor.is_administrator and actor.operator_id != operator_id:
        raise PermissionDenied("Only its operator or an administrator may change a fleet.")
