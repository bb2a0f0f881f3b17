"""Adding, changing and retiring aircraft."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Lower

from auctions.formats.errors import MAX_PROBLEMS, Problem
from auctions.formats.text import folded
from auctions.mechanism.case import Resource
from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT
from auctions.models import Aircraft, AircraftType, Change, Flight, Market, Operator, User, Vertiport
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.flights.schedule import checked_slots, live_slots, planned_case
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError
from auctions.services.fleet.applications import FACTS, apply, needs_approval
from auctions.services.journal import describe, log_all, save
from auctions.services.lock import mark_changed, market_lock

Fields = dict[str, Any]

_TURNAROUND = attrgetter("turnaround_minutes")


@dataclass(frozen=True, slots=True)
class NewAircraft:
    registration: str
    base: str | None
    """A vertiport's code. None is outside the network."""
    turnaround_minutes: int = 5
    type: str | None = None
    """The code of its type."""


def find_aircraft(registration: str) -> Aircraft:
    aircraft = active_aircraft().filter(registration=registration).first()
    if aircraft is None:
        raise RefusedError([Problem("aircraft", f"There is no aircraft {registration}.")])
    return aircraft


def add_aircraft(
    actor: User | None, operator: Operator, new: Sequence[NewAircraft], *, now: datetime
) -> list[Aircraft]:
    """Add all or none. Each needs a stand from now on that no granted flight counts on.

    Where they need approval, it files their applications and returns none.
    """
    _require_keeper(actor, operator.pk)
    with market_lock() as market:
        checked = checked_aircraft(market, operator, new, now=now)
        if needs_approval(market, actor):
            apply(actor, operator, checked, now=now)
            return []
        added = Aircraft.objects.bulk_create(checked, batch_size=1000)
        _drop_applications(operator, added)
        log_all(
            [
                aircraft_entry(actor, "added", aircraft, now, {}, describe(aircraft, FACTS))
                for aircraft in added
            ]
        )
        mark_changed()
        return added


def _drop_applications(operator: Operator, added: Sequence[Aircraft]) -> None:
    names = {folded(aircraft.registration) for aircraft in added}
    waiting = operator.applications.values_list("pk", "registration")
    operator.applications.filter(pk__in=[pk for pk, name in waiting if folded(name) in names]).delete()


def checked_aircraft(
    market: Market, operator: Operator, new: Sequence[NewAircraft], *, now: datetime
) -> list[Aircraft]:
    """The rows that `add_aircraft` would store, or its refusal. It takes no lock, and no query for each."""
    if any(entry.base for entry in new) and (round := pending_round()):
        raise ConflictError(f"{round} is giving out the free stands. Try again once it has cleared.")
    taken = set(map(folded, active_aircraft().values_list("registration", flat=True)))
    if len(taken) + len(new) > MAX_AIRCRAFT:
        raise RefusedError(f"The market holds at most {MAX_AIRCRAFT:,} aircraft.")
    vertiports = Vertiport.objects.in_bulk(field_name="code")
    types = AircraftType.objects.in_bulk(field_name="code")
    # Retiring an aircraft and adding it again would otherwise be a way to drop its type.
    retired = with_fixed_type(operator.fleet.exclude(retired_at=None)).order_by("retired_at")
    former = {folded(name): code for name, code in retired.values_list("registration", "type__code")}
    rows, sound, problems = [], [], []
    for entry in new:
        had = former.get(folded(entry.registration))
        aircraft = Aircraft(
            operator=operator,
            registration=entry.registration,
            base=vertiports.get(entry.base),
            turnaround_minutes=entry.turnaround_minutes,
            type=types.get(entry.type or had),
            joined_at=now,
        )
        found = _field_problems(aircraft)
        if entry.type and entry.type not in types:
            found.append(Problem(entry.registration, f"there is no aircraft type {entry.type}"))
        elif had and entry.type not in (None, had):
            cause = f"it has flown as {types[had]}, and only an administrator can change that once it is back"
            found.append(Problem(entry.registration, cause))
        if not found and folded(entry.registration) in taken:
            found = [Problem(entry.registration, "An aircraft in the market already has this registration.")]
        taken.add(folded(entry.registration))
        rows.append(aircraft)
        problems += found
        sound += [] if found else [entry]  # one that is refused takes no stand from the next
    _refuse_if_any(problems + _stand_problems(market, sound, now))
    return rows


def _field_problems(aircraft: Aircraft) -> list[Problem]:
    try:
        aircraft.clean_fields(exclude=[field.name for field in Aircraft._meta.fields if field.is_relation])
    except ValidationError as error:
        faults = ((name, cause) for name, causes in error.message_dict.items() for cause in causes)
        return [
            Problem(aircraft.registration, f"{name.replace('_', ' ')}: {cause}") for name, cause in faults
        ]
    return []


def _refuse_if_any(problems: list[Problem]) -> None:
    if len(problems) > MAX_PROBLEMS:
        problems[MAX_PROBLEMS:] = [Problem("", f"Only the first {MAX_PROBLEMS} problems are listed.")]
    if problems:
        raise RefusedError(problems)


def aircraft_entry(
    actor: User | None, deed: str, aircraft: Aircraft, now: datetime, before: Fields, after: Fields
) -> Change:
    return Change(
        made_at=now, actor=actor, action=f"aircraft {deed}", subject=str(aircraft), before=before, after=after
    )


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


def set_turnarounds(
    actor: User | None, operator: Operator, minutes: Mapping[str, int], *, now: datetime
) -> None:
    """As `set_turnaround`, for any number of one operator's aircraft, by registration. All or none."""
    _require_keeper(actor, operator.pk)
    with market_lock():
        changed = checked_turnarounds(operator, minutes)
        for value, group in groupby(sorted(changed, key=_TURNAROUND), _TURNAROUND):
            ids = [aircraft.pk for aircraft in group]
            for batch in (ids[start : start + 1000] for start in range(0, len(ids), 1000)):
                Aircraft.objects.filter(pk__in=batch).update(turnaround_minutes=value)
                revise_open_menus(now=now, aircraft=batch)
        log_all(
            [
                aircraft_entry(actor, "changed", one, now, before, describe(one, before))
                for one, before in changed.items()
            ]
        )


def checked_turnarounds(operator: Operator, minutes: Mapping[str, int]) -> dict[Aircraft, Fields]:
    """The rows that `set_turnarounds` would change, with what each was, or its refusal. No lock."""
    fleet = {aircraft.registration: aircraft for aircraft in active_aircraft().filter(operator=operator)}
    changed, problems = {}, []
    for registration, value in minutes.items():
        aircraft = fleet.get(registration)
        if aircraft is None:
            problems.append(Problem(registration, "is not in your fleet"))
        elif aircraft.turnaround_minutes != value:
            changed[aircraft] = describe(aircraft, ["turnaround_minutes"])
            aircraft.turnaround_minutes = value
            problems += _field_problems(aircraft)
    _refuse_if_any(problems)
    return changed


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


def with_fixed_type(fleet: QuerySet[Aircraft]) -> QuerySet[Aircraft]:
    """Those whose type only an administrator may change: they have one, and have had a flight.

    A flight from before the aircraft was retired and added again counts.
    """
    named = Aircraft.objects.annotate(key=Lower("registration"))
    same = named.filter(operator=OuterRef("operator"), key=Lower(OuterRef("registration")))
    flown = same.filter(Exists(Flight.objects.standing().filter(aircraft=OuterRef("pk"))))
    return fleet.exclude(type=None).filter(Exists(flown))


def require_decided(aircraft: Aircraft) -> None:
    """It may be about to win a route, which would be cancelled at its operator's cost."""
    if aircraft.menus.filter(latest=True, withdrawn=False, round=pending_round()).exists():
        raise ConflictError(f"{aircraft}'s menu is being cleared. Try again once the result is in.")


def _require_keeper(actor: User | None, operator_id: int) -> None:
    if actor and not actor.is_administrator and actor.operator_id != operator_id:
        raise PermissionDenied("Only its operator or an administrator may change a fleet.")
