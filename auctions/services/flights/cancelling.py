"""Cancelling flights, with the repricing and notices that follow. The caller holds the market's lock."""

import math
from collections.abc import Collection, Mapping
from datetime import datetime
from itertools import groupby

from auctions.mechanism.case.labels import slot_label
from auctions.mechanism.feasibility.alternatives import nearest_fit
from auctions.mechanism.feasibility.usage import Ceilings
from auctions.mechanism.repair import Plan
from auctions.models import Aircraft, Disruption, Event, Flight, Market, Notice, Reservation
from auctions.models.trips import OPEN
from auctions.selectors.fleet.whereabouts import positions
from auctions.selectors.flights.schedule import committed_case, flights, planned_case
from auctions.selectors.network.planning import load_flyability
from auctions.selectors.rounds.lookup import open_round
from auctions.services.bidding.menus import revise_open_menus
from auctions.services.events.feed import record_flights
from auctions.services.journal import log, notify
from auctions.services.lock import mark_changed
from auctions.services.money import billing, repricing
from auctions.services.trips.outcomes import release_trips


def cancel_flights(
    disruption: Disruption,
    reasons: Mapping[int, str],
    *,
    now: datetime,
    unrefunded: Collection[int] = (),
    unwanted: bool = False,
) -> None:
    """Cancel what has not left of these reservations. `unrefunded` names the operator whose doing it is.

    Their trips bid again, unless the flights are `unwanted`.
    """
    of_trips = Flight.objects.waiting(now).filter(reservation__in=reasons, trip__isnull=False)
    released = list(of_trips.values_list("pk", flat=True))
    # A flight that waits to be given back, and those after it, are own doing whatever cancels them first.
    asked = Reservation.objects.filter(give_back_asked_at__isnull=False).order_by("-pk")
    first_given_back = dict(asked.values_list("aircraft", "pk")) if reasons else {}
    for reservation in Reservation.objects.filter(pk__in=reasons).select_related("aircraft").order_by("pk"):
        if disruption.pk is None:
            disruption.save()
        given_back = reservation.pk >= first_given_back.get(reservation.aircraft_id, math.inf)
        waiting = reservation.flights.waiting(now)
        # But for its delay, it would have left.
        overdue = waiting.filter(granted_begins_at__lte=now).exists()
        waiting.update(
            cancelled_at=now,
            cancel_reason=reasons[reservation.pk],
            disruption=disruption,
            own_doing=given_back or overdue or reservation.aircraft.operator_id in unrefunded,
        )
        Reservation.objects.filter(pk=reservation.pk).update(give_back_asked_at=None)
    release_trips(released, given_back=unwanted)


def cancel_planned(
    disruption: Disruption, plan: Plan, *, now: datetime, unrefunded: Collection[int] = ()
) -> None:
    reasons = {int(grant): reason for grant, reason in plan.cancelled.items()}
    cancel_flights(disruption, reasons, now=now, unrefunded=unrefunded)


def conclude(market: Market, disruption: Disruption, *, now: datetime) -> None:
    """Log a disruption that touched any flight, tell the owners, and revise their open menus."""
    if disruption.pk is None:
        return
    disruption.market_revision = market.revision
    disruption.save()
    repricing.order(disruption, now=now)
    billing.bill_disruption(market, disruption, now=now)
    touched = list(flights().filter(disruption=disruption).order_by("reservation", "id"))
    cancelled = [flight for flight in touched if flight.cancelled_at]
    after = {
        "cancelled": sorted(
            {f"{flight.aircraft} (reservation {flight.reservation_id})" for flight in cancelled}
        ),
        "policy": disruption.policy,
        "seed": disruption.seed,
    }
    log(
        disruption.actor,
        "disruption",
        disruption,
        now=now,
        after={k: v for k, v in after.items() if v or v == 0},
    )
    mark_changed()
    if cancelled:
        lost = disruption.flights.cancelled()
        record_flights(Event.Type.FLIGHT_CANCELLED, lost, now=now, disruption=disruption.pk)
        notify(_cancellation_notices(market, disruption, cancelled, now), now=now)
    revise_open_menus(now=now, aircraft=[flight.aircraft_id for flight in touched])


def tell_owner(aircraft: Aircraft, text: str, now: datetime) -> None:
    notice = Notice(
        operator=aircraft.operator, kind=Notice.Kind.AIRCRAFT, text=f"{text.rstrip('.')}.", aircraft=aircraft
    )
    notify([notice], now=now)


def _cancellation_notices(
    market: Market, disruption: Disruption, cancelled: list[Flight], now: datetime
) -> list[Notice]:
    round = open_round()
    grid = round.grid if round else market.grid_after(now)
    case = committed_case(round) if round else planned_case(market, now)
    ceilings, flyability = Ceilings(case), load_flyability(grid, case.timeline.slots, market.time_zone)
    where = positions(Aircraft.objects.filter(pk__in=[flight.aircraft_id for flight in cancelled]))
    repriced = set(disruption.repricings.values_list("lost", flat=True))
    notices = []
    for reservation, group in groupby(cancelled, key=lambda flight: flight.reservation):
        own = list(group)
        first, aircraft, position = own[0], own[0].aircraft, where[own[0].aircraft_id]
        alternative = None
        if (
            not first.trip_id  # it bids again by itself
            and not aircraft.grounded
            and position.vertiport == first.origin
            and aircraft.registration in case.aircraft
        ):
            legs = [grid.leg(flight.timed_leg) for flight in own]
            ready = position.ready_slot(grid)
            as_flown = flyability.as_flown(position, aircraft.performance(market))
            alternative = nearest_fit(
                ceilings, ceilings.idle, case.aircraft[aircraft.registration], legs, ready, as_flown
            )
        trip, when = first.trip, slot_label(case.timeline, grid.slot(first.begins_at))
        notices.append(
            Notice(
                operator=aircraft.operator,
                kind=Notice.Kind.CANCELLATION,
                text=f"The {when} flight of {first} is cancelled. {first.cancel_reason}"
                + (f" {trip} bids again." if trip and trip.status in OPEN else "")
                + (" Your statement shows any change to your charge." if reservation.pk in repriced else ""),
                round_id=reservation.round_id,
                aircraft=aircraft,
                alternative=alternative and [grid.timed(leg).as_json() for leg in alternative],
            )
        )
    return notices
