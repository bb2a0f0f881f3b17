"""Aircraft types, and which aircraft has which. An administrator's change may raise `NeedsDecision`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError, QuerySet

from auctions.formats.errors import MAX_PROBLEMS, Problem
from auctions.models import Aircraft, AircraftType, Disruption, Flight, Market, Menu, User
from auctions.selectors.bidding.desk import own_fleet
from auctions.selectors.flights.endurance import load_endurance
from auctions.selectors.trips.sale import undecided_round
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.edit_conflicts import unless_stale
from auctions.services.errors import ConflictError, require_administrator
from auctions.services.fleet.registry import aircraft_entry, find_aircraft, set_turnaround, with_fixed_type
from auctions.services.flights.cancelling import tell_owner
from auctions.services.flights.disruptions import Decision, disrupt
from auctions.services.journal import describe, log, log_all, save
from auctions.services.lock import mark_changed, market_lock
from auctions.services.trips.outcomes import withdraw_for_type


def save_type(
    actor: User | None,
    code: str,
    fields: Mapping[str, Any],
    *,
    now: datetime,
    decision: Decision | None = None,
) -> AircraftType:
    """Add or change a type. Granted flights that are then beyond its range or too large for it give way."""
    require_administrator(actor)
    saved = []

    def apply(market: Market, disruption: Disruption) -> None:
        row = AircraftType.objects.filter(code=code).first() or AircraftType()
        save(actor, row, {**fields, "code": code}, now=now)
        disruption.cause = f"The aircraft type {row} was changed"
        revise_open_menus(now=now, aircraft=list(row.aircraft.values_list("pk", flat=True)))
        saved.append(row)

    disrupt(actor, apply, now=now, decision=decision)
    return saved[-1]


def remove_type(actor: User | None, code: str, *, now: datetime) -> None:
    require_administrator(actor)
    with market_lock():
        row = AircraftType.objects.get(code=code)
        log(actor, "aircraft type removed", row, now=now, before=describe(row, ("code", "name")))
        withdraw_for_type(row, now=now)
        try:
            row.delete()
        except ProtectedError:
            raise ConflictError(
                f"{row} is in use, or was until an aircraft retired, so it cannot be removed."
            ) from None


def change_aircraft(
    actor: User | None,
    registration: str,
    fields: Mapping[str, Any],
    *,
    now: datetime,
    decision: Decision | None = None,
) -> None:
    """Change its `type` and `turnaround_minutes`, both or neither.

    An administrator may change any type, and granted flights then give way. An operator declares its own.
    """

    def turnaround() -> dict[str, Any]:
        wanted = unless_stale(find_aircraft(registration), fields)
        if "turnaround_minutes" in wanted:
            set_turnaround(actor, registration, wanted["turnaround_minutes"], now=now)
        return wanted

    def apply(market: Market, disruption: Disruption) -> None:
        type, aircraft = turnaround()["type"], find_aircraft(registration)
        if aircraft.type != type:
            disruption.cause = f"{aircraft}'s type was changed to {type or 'none'}"
            save(actor, aircraft, {"type": type}, now=now)
            tell_owner(aircraft, disruption.cause, now)
            revise_open_menus(now=now, aircraft=[aircraft.pk])

    if "type" in fields and (actor is None or actor.is_administrator):
        disrupt(actor, apply, now=now, decision=decision)
        return
    with market_lock():
        if "type" in turnaround() and actor:
            declare_types(actor, {registration: fields["type"]}, now=now)


def declare_types(actor: User, types: Mapping[str, AircraftType | None], *, now: datetime) -> None:
    """An operator gives its own aircraft types, by registration. All or none.

    It cancels nothing, or it would be a way to have a flight refunded.
    """
    with market_lock() as market:
        changed = checked_types(market, actor, types, now=now)
        if not changed:
            return
        for type in {aircraft.type for aircraft in changed}:
            Aircraft.objects.filter(pk__in=[a.pk for a in changed if a.type == type]).update(type=type)
        log_all(
            [
                aircraft_entry(actor, "changed", aircraft, now, before, describe(aircraft, before))
                for aircraft, before in changed.items()
            ]
        )
        mark_changed()
        revise_open_menus(now=now, aircraft=[aircraft.pk for aircraft in changed])


def checked_types(
    market: Market, actor: User, types: Mapping[str, AircraftType | None], *, now: datetime
) -> dict[Aircraft, dict[str, Any]]:
    """The rows that `declare_types` would change, with what each was, or its refusal. No lock."""
    fleet = own_fleet(actor).filter(registration__in=list(types))
    changed = {a: describe(a, ["type"]) for a in fleet if a.type != types[a.registration]}
    if len(fleet) < len(types):
        raise PermissionDenied("Only its operator or an administrator may change an aircraft's type.")
    # Read again, since a type may have been edited after the caller read it.
    current = AircraftType.objects.in_bulk({type.pk for type in types.values() if type})
    for aircraft in changed:
        type = types[aircraft.registration]
        aircraft.type = type and current.get(type.pk, type)
    if changed:
        _refuse(_not_open_to_change(fleet.filter(pk__in=[aircraft.pk for aircraft in changed]), now))
        _refuse(_beyond_their_types(market, [aircraft for aircraft in changed if aircraft.type], now))
    return changed


def _not_open_to_change(fleet: QuerySet[Aircraft], now: datetime) -> dict[str, str]:
    bid = Menu.objects.filter(round=undecided_round(now), latest=True, withdrawn=False, aircraft__in=fleet)
    return dict.fromkeys(
        bid.values_list("aircraft__registration", flat=True),
        "its menu is being cleared, or may yet be granted on a retry; try again once that is settled",
    ) | dict.fromkeys(
        with_fixed_type(fleet).values_list("registration", flat=True),
        "it has had a flight, so only an administrator can change its type",
    )


def _beyond_their_types(market: Market, fleet: Sequence[Aircraft], now: datetime) -> dict[str, str]:
    granted: dict[str, dict[int, None]] = defaultdict(dict)
    waiting = Flight.objects.waiting(now).filter(aircraft__in=fleet)
    for name, reservation in waiting.values_list("aircraft__registration", "reservation"):
        granted[name][reservation] = None
    endurance = load_endurance(market, {pk for own in granted.values() for pk in own}, now, fleet)
    found = {name: endurance and endurance(name, list(map(str, own))) for name, own in granted.items()}
    return {
        name: f"{fault[1]} Give it back, or wait until it has left." for name, fault in found.items() if fault
    }


def _refuse(causes: Mapping[str, str]) -> None:
    if causes:
        raise ConflictError([Problem(*cause) for cause in islice(causes.items(), MAX_PROBLEMS)])
