"""A result meets a market that has changed since its snapshot. The caller holds the market's lock.

The congestion policy needs no solver, so it can run under the lock, and no capacity is exceeded even briefly.
"""

from datetime import datetime

from django.db import transaction
from django.db.models import F, Q, QuerySet

from auctions.mechanism.case import Case
from auctions.mechanism.repair import Policy, repair
from auctions.models import Aircraft, Change, Disruption, Flight, Market, Reservation, Round
from auctions.models.flight_states import REPORTED
from auctions.selectors.fleet.whereabouts import active_aircraft, positions
from auctions.selectors.flights.schedule import late_flights, live_schedule
from auctions.services.flights.alarms import review_alarms
from auctions.services.flights.cancelling import cancel_flights, cancel_planned, conclude

NOT_READY = "The aircraft will not be ready in time."


def catch_up(market: Market, round: Round, case: Case, frozen_at_revision: int, now: datetime) -> None:
    """Cancel what no longer fits beside the round's new flights, and find whose doing that is."""
    disruption = Disruption(
        happened_at=now,
        cause=f"The market changed while round {round.pk} was clearing",
        policy=Policy.CONGESTION,
    )
    unready = _unready_by_report(round)
    late = [flight.reservation_id for flight in late_flights(now)]
    _cancel_misfits(market, round, disruption, now)
    if disruption.pk is None:
        return
    lost, since = disruption.flights.all(), Disruption.objects.filter(market_revision__gte=frozen_at_revision)
    for operator in set(lost.values_list("aircraft__operator", flat=True)):
        fleet = Aircraft.objects.filter(operator=operator)
        acts = since.filter(caused_by=operator)
        active = active_aircraft().filter(operator=operator)
        old = Q(registration__in=list(case.aircraft), joined_at__lte=round.closed_at)
        added = list(active.exclude(old).values_list("pk", flat=True))
        own = lost.filter(aircraft__operator=operator)
        if added or acts.exists():
            anyway = _lost_without(market, round, disruption, acts, added, now)
            own.exclude(reservation__in=anyway).update(own_doing=True)
        # Diverted, or flown against the plan.
        moved = Flight.objects.standing().filter(disruption__in=acts).values("aircraft")
        own.filter(
            Q(aircraft__in=_retired_by_operator(fleet, round))
            | Q(aircraft__in=moved)
            | Q(aircraft__in=fleet.filter(grounded_by_operator=True))
            | Q(reservation__in=unready)
        ).update(own_doing=True)
        for aircraft, begins_at in own.filter(reservation__in=late).values_list("aircraft", "begins_at"):
            own.filter(aircraft=aircraft, begins_at__gte=begins_at).update(own_doing=True)
    conclude(market, disruption, now=now)
    review_alarms(market, disruption, now=now)


def _cancel_misfits(market: Market, round: Round, disruption: Disruption, now: datetime) -> None:
    cancel_flights(disruption, _unflyable(round), now=now)
    # Earlier grants fitted before this round's came, so its own give way first.
    for schedule_of in (round, None):
        plan = repair(live_schedule(market, now, only=schedule_of), Policy.CONGESTION)
        cancel_planned(disruption, plan, now=now)


def _lost_without(
    market: Market,
    round: Round,
    real: Disruption,
    acts: QuerySet[Disruption],
    added: list[int],
    now: datetime,
) -> list[int]:
    """The reservations that would be lost had an operator not given flights up or added aircraft."""
    with transaction.atomic():
        # No flight may be left to an aircraft that is out of the market.
        undone = Q(disruption=real) | Q(disruption__in=acts, aircraft__retired_at=None)
        Flight.objects.filter(undone).update(cancelled_at=None, no_show_at=None)
        Aircraft.objects.filter(pk__in=added, flights=None).update(retired_at=now)
        imagined = Disruption.objects.create(happened_at=now)
        _cancel_misfits(market, round, imagined, now)
        lost = list(imagined.flights.values_list("reservation", flat=True))
        transaction.set_rollback(True)
    return lost


def _retired_by_operator(fleet: QuerySet[Aircraft], round: Round) -> list[int]:
    by_own_staff = Change.objects.filter(action="aircraft changed", after__has_key="retired_at")
    return [
        one.pk
        for one in fleet.filter(reservations__round=round)
        if one.retired_at
        and by_own_staff.filter(
            subject=str(one), made_at=one.retired_at, actor__operator=one.operator_id
        ).exists()
    ]


def _unready_by_report(round: Round) -> list[int]:
    """The new reservations that their aircraft cannot fly, since it is reported to be late."""
    said = REPORTED | Q(delay_minutes__gt=0)
    moved = Flight.objects.landing_from(round.opened_at).filter(said, diverted_from=None)
    aircraft = moved.exclude(arrives_at=F("granted_arrives_at")).values("aircraft")
    theirs = list(Reservation.objects.filter(round=round, aircraft__in=aircraft).values_list("pk", flat=True))
    unflyable = _unflyable(round) if theirs else {}
    return [pk for pk in theirs if unflyable.get(pk) == NOT_READY]


def _unflyable(round: Round) -> dict[int, str]:
    """By reservation ID: why its aircraft can no longer fly the route that it has just won."""
    granted = Reservation.objects.filter(round=round).select_related("aircraft", "route__menu")
    fleet, earlier = Aircraft.objects.filter(reservations__round=round), ~Q(reservation__round=round)
    where = positions(fleet, earlier)
    # The turnaround needs a second look only where a landing was not as the bid knew it.
    unforeseen = Flight.objects.landing_from(round.opened_at).filter(
        Q(disruption__isnull=False) | Q(reservation__round=None) | ~Q(arrives_at=F("granted_arrives_at"))
    )
    landings = set(unforeseen.values_list("aircraft", "arrives_at"))
    reasons = {}
    for reservation in granted:
        aircraft, route, position = reservation.aircraft, reservation.route, where[reservation.aircraft_id]
        assert route is not None
        ready_at = position.lands_at
        if ready_at and (aircraft.pk, ready_at) in landings:
            ready_at = route.menu.ready_after(ready_at)
        if aircraft.grounded or aircraft.retired_at:
            reasons[reservation.pk] = "The aircraft is out of service."
        elif (position.vertiport and position.vertiport.pk) != route.menu.origin_id:
            reasons[reservation.pk] = "The aircraft will not be where the route starts."
        elif ready_at and ready_at > route.timed_legs[0].begins_at:
            reasons[reservation.pk] = NOT_READY
    return reasons
