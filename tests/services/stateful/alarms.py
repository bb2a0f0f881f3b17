"""Alarms, and what operators do about them and about cancelled flights."""

from auctions.models import Alarm, Flight, Trip
from auctions.selectors.flights.cancellations import lost_flights
from auctions.selectors.flights.landings import free_landings
from auctions.selectors.market.terms import get_market
from auctions.services.bidding.rebooking import rebook
from auctions.services.errors import RefusedError
from auctions.services.flights.diverting import divert_flight
from auctions.services.flights.outcomes import note_alarm, record_landing
from tests.services.stateful.actions import MOST_TRIPS
from tests.services.stateful.walk import PORTS, action, invariant


@action(10)
def divert_its_own(walk):
    """To an offer, or to anywhere. Either way no other aircraft loses a flight or gets an alarm."""
    flight = walk.pick(Flight.objects.airborne(walk.now).select_related("aircraft"))
    operator, forced = flight.aircraft.operator_id, flight.alarms.unaccounted().exists()
    offers = [(one.vertiport.code, one.arrives_at) for one in free_landings(get_market(), flight, walk.now)]
    where, lands = walk.pick([*offers, (walk.pick([*PORTS, None]), walk.grid.time(walk.rng.randint(0, 3)))])
    others = Flight.objects.exclude(aircraft=flight.aircraft_id)

    def harm():
        return others.cancelled().count(), Alarm.objects.filter(flight__in=others).count()

    before = harm()
    divert_flight(walk.staff(operator), flight.pk, where, lands, **walk.how)
    assert harm() == before
    stranded_by = walk.stranders.pop(flight.pk, None)
    return stranded_by if forced else operator


@action(6)
def record_where_it_landed(walk):
    alarm = walk.pick(Alarm.objects.unaccounted())
    where = walk.pick([*PORTS, None])
    if where == alarm.flight.timed_leg.destination:
        raise RefusedError("That is a report.")
    record_landing(walk.world.administrator, alarm.pk, where, walk.now, **walk.how)
    return walk.stranders.pop(alarm.flight_id, None)


@action(2, quiet=True)
def close_an_alarm(walk):
    note_alarm(walk.world.administrator, walk.pick(Alarm.objects.open()).pk, "It is safe", now=walk.now)


@action(3, quiet=True)
def rebook_a_flight(walk):
    if Trip.objects.open().count() >= MOST_TRIPS:
        raise RefusedError("Enough trips are waiting.")
    user = walk.pick([walk.world.owner, walk.world.rival])
    rebook(user, walk.pick(lost_flights(user, walk.now)).reservation_id, now=walk.now)


@invariant
def time_alone_ends_no_alarm(walk):
    for alarm in Alarm.objects.filter(outcome="room-made").select_related("flight"):
        if alarm.resolved_at >= alarm.due_at and not alarm.flight.delay_reported_at:
            yield f"{alarm} ended after its time, with no outcome recorded"
    for alarm in Alarm.objects.unaccounted().select_related("flight"):
        if alarm.flight.cancelled_at or alarm.flight.landed_at:
            yield f"{alarm} is open, though its outcome is known"
