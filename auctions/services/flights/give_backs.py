"""Giving a flight back. Nothing that its operator loses by this is refunded."""

from dataclasses import replace
from datetime import datetime, timedelta

from auctions.mechanism.repair import Plan, Policy, repair
from auctions.models import Disruption, Flight, Market, Reservation, User
from auctions.selectors.flights.schedule import live_schedule
from auctions.selectors.market.terms import get_market
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.errors import ConflictError, RefusedError, require_administrator, require_owner
from auctions.services.fleet.registry import require_decided
from auctions.services.flights.cancelling import cancel_flights
from auctions.services.flights.disruptions import REPAIR_SECONDS, Decision, Vet, disrupt, usual_decision
from auctions.services.flights.interventions import require_waiting
from auctions.services.journal import alert_administrators, log
from auctions.services.lock import market_lock

DECIDED_BEFORE = timedelta(seconds=2 * REPAIR_SECONDS)


class _HarmsOthers(Exception):
    pass


def give_back(actor: User, reservation_id: int, *, now: datetime) -> bool:
    """False if it would break other aircraft's flights, and so awaits the administrator."""
    reservation = Reservation.objects.select_related("aircraft").get(pk=reservation_id)
    require_owner(actor, reservation.aircraft)
    if reservation.priority:
        raise RefusedError("Only the administrator cancels a priority flight.")

    def vet(plan: Plan) -> None:
        cancelled = Reservation.objects.filter(pk__in=list(plan.cancelled))
        if plan.stranded or cancelled.exclude(aircraft=reservation.aircraft).exists():
            raise _HarmsOthers

    try:
        _carry_out(actor, reservation, Decision(Policy.CONGESTION), now, vet)
    except _HarmsOthers:
        _ask(actor, reservation, now)
        return False
    return True


def _ask(actor: User, reservation: Reservation, now: datetime) -> None:
    with market_lock():
        require_waiting(reservation, now)
        require_decided(reservation.aircraft)
        if Reservation.objects.filter(pk=reservation.pk, give_back_asked_at=None).update(
            give_back_asked_at=now
        ):
            log(actor, "give-back asked", reservation, now=now, after={"give_back_asked_at": now})
            text = f"{reservation.aircraft} gives a flight back, which breaks others. Choose a policy."
            alert_administrators(text, now=now, aircraft=reservation.aircraft)
            revise_open_menus(now=now, aircraft=[reservation.aircraft_id])


def confirm_give_back(
    actor: User | None, reservation_id: int, *, now: datetime, decision: Decision | None = None
) -> None:
    require_administrator(actor)
    reservation = Reservation.objects.filter(pk=reservation_id, give_back_asked_at__isnull=False).first()
    if reservation is None:
        raise ConflictError("This flight is not waiting to be given back.")
    _carry_out(actor, reservation, decision, now)


def confirm_due_give_backs(now: datetime) -> None:
    """An aircraft cannot be made to fly, so the usual policy acts if nobody has by the last moment."""
    asked = Reservation.objects.filter(give_back_asked_at__isnull=False)
    for reservation_id in asked.order_by("pk").values_list("pk", flat=True):
        market = get_market()
        leaves_at = _first_departure(market, reservation_id, now)
        if leaves_at is None:
            asked.filter(pk=reservation_id).update(give_back_asked_at=None)
        elif leaves_at <= now + DECIDED_BEFORE:
            try:
                confirm_give_back(None, reservation_id, now=now, decision=usual_decision(market))
            except ConflictError:  # the policy may have run out of time, and this one cannot
                confirm_give_back(None, reservation_id, now=now, decision=Decision(Policy.CONGESTION))


def _first_departure(market: Market, reservation_id: int, now: datetime) -> datetime | None:
    """Of the flight, and of those that must be stopped if it does not fly. None if it has left."""
    schedule = live_schedule(market, now)
    others = tuple(grant for grant in schedule.grants if grant.id != str(reservation_id))
    if others == schedule.grants:
        return None
    stopped = [
        reservation_id,
        *map(int, repair(replace(schedule, grants=others), Policy.CONGESTION).cancelled),
    ]
    waiting = Flight.objects.filter(reservation__in=stopped).waiting(now)
    return min(waiting.values_list("begins_at", flat=True), default=None)


def _carry_out(
    actor: User | None,
    reservation: Reservation,
    decision: Decision | None,
    now: datetime,
    vet: Vet = lambda plan: None,
) -> None:
    unrefunded = [reservation.aircraft.operator_id]

    def apply(market: Market, disruption: Disruption) -> None:
        require_waiting(reservation, now)
        if not reservation.give_back_asked_at:
            require_decided(reservation.aircraft)
        disruption.cause = f"{reservation.aircraft}'s flight was given back"
        cancel_flights(disruption, {reservation.pk: "It was given back."}, now=now, unrefunded=unrefunded)

    disrupt(actor, apply, now=now, decision=decision, unrefunded=unrefunded, vet=vet)
