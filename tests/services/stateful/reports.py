"""What operators say of their flights, true or not, and what they do with their aircraft."""

from datetime import timedelta

from auctions.models import Disruption, Flight, Trip
from auctions.selectors.fleet.whereabouts import active_aircraft, parked_beside
from auctions.services.fleet.swapping import swap_aircraft
from auctions.services.flights import interventions
from auctions.services.reports import no_shows, reporting
from tests.services.stateful.walk import action, invariant

MINUTE = timedelta(minutes=1)


def _near(walk, **which):
    """A flight about now, with its operator's ID and a user of that."""
    flights = Flight.objects.during(walk.now - 30 * MINUTE, walk.now + 25 * MINUTE).filter(**which)
    flight = walk.pick(flights.select_related("aircraft"))
    return flight, flight.aircraft.operator_id, walk.staff(flight.aircraft.operator_id)


def _lately(walk):
    return walk.now - walk.pick([0, 0, 3, 12]) * MINUTE


@action(6)
def report_a_take_off(walk):
    cancelled = walk.rng.random() < 0.3
    flight, operator, user = _near(walk, departed_at=None, cancelled_at__isnull=not cancelled)
    lost = list(flight.reservation.flights.cancelled().select_related("aircraft__operator", "reservation"))
    reporting.report_flight(user, flight.pk, departed_at=_lately(walk), now=walk.now)
    if cancelled:
        walk.happened["reinstated"] += 1
        standing, disruption = flight.reservation.flights.standing(), Disruption.objects.first()
        walk.regained += [(one, disruption.pk) for one in lost if one in standing]
        if Trip.objects.filter(pk=flight.trip_id, pk__in=walk.trips, status="granted").exists():
            walk.trips[flight.trip_id] = True
    return operator


@action(4)
def report_a_landing(walk):
    flight, operator, user = _near(walk, landed_at=None, cancelled_at=None)
    reporting.report_flight(user, flight.pk, landed_at=_lately(walk), now=walk.now)
    return operator


@action(6)
def report_a_delay(walk):
    flight, operator, user = _near(walk, landed_at=None, cancelled_at=None)
    reporting.report_delay(user, flight.pk, walk.pick([0, 4, 9, 15, 15, 25, 60]), now=walk.now)
    return operator


@action(2)
def report_a_no_show(walk):
    flight, operator, user = _near(walk, cancelled_at=None)
    by = walk.world.administrator if flight.reported else user
    no_shows.report_no_show(by, flight.pk, now=walk.now, reason="Seen parked")
    return operator


@action(2)
def correct_a_report(walk):
    flight, operator, _ = _near(walk, departed_at__isnull=False)
    times = {walk.pick(["departed_at", "landed_at"]): walk.pick([None, _lately(walk)])}
    reporting.correct_flight(walk.world.administrator, flight.pk, times, "Radar", now=walk.now)
    return operator


@action(1)
def ground_ones_own(walk):
    one = walk.pick(active_aircraft())
    interventions.ground_aircraft(walk.staff(one.operator_id), one.registration, "Rotor", now=walk.now)
    return one.operator_id


@action(4)
def swap(walk):
    one = walk.pick(active_aircraft())
    other = walk.pick(parked_beside(one, walk.now))
    swap_aircraft(walk.staff(one.operator_id), one.registration, other.registration, now=walk.now)
    return one.operator_id


@invariant
def the_grant_never_changes(walk):
    for pk, *granted in Flight.objects.values_list("pk", "granted_begins_at", "granted_arrives_at"):
        if walk.memo.setdefault(("granted", pk), granted) != granted:
            yield f"flight {pk} has had its granted times changed"
