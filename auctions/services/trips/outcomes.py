"""What becomes of trips as rounds end and flights are cancelled. The caller holds the market's lock."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from django.db.models import Q

from auctions.formats.text import listed
from auctions.models import AircraftType, Flight, Notice, Offer, Round, Timetable, Trip, TripState, Vertiport
from auctions.models.trips import CENT
from auctions.services.journal import notify


def grant_trips(round: Round) -> None:
    """Tie a round's new flights to their trips, and tell the other trips that they lost."""
    won = Offer.objects.filter(route__reservation__round=round).select_related("trip")
    trips = {offer.pk: offer.trip for offer in won}
    legs = defaultdict(list)
    for flight in Flight.objects.filter(reservation__route__in=list(trips)).select_related("reservation"):
        legs[flight.reservation.route_id].append(flight)
    for route, trip in trips.items():
        parts = list(Flight.Part)[legs[route][0].origin_id == trip.origin_id :]
        for flight, part in zip(legs[route], parts, strict=False):
            flight.trip, flight.part = trip, part
            flight.reference = "" if part == Flight.Part.EMPTY else trip.reference
    Flight.objects.bulk_update([f for own in legs.values() for f in own], ["trip", "part", "reference"], 200)
    # Even one that its timetable has dropped since: the bid was in the round.
    Trip.objects.filter(pk__in=[t.pk for t in trips.values()]).update(status=TripState.GRANTED, cause="")
    lost = Trip.objects.open().filter(round=round)
    lost.update(cause=f"It lost in round {round.pk}: none of its times won.")
    lost.filter(offers__route__menu__in=won.values("route__menu")).update(
        cause=f"In round {round.pk} its aircraft won another of your trips instead."
    )


def note_unsettled(round: Round, text: str) -> None:
    """The round has failed or was cancelled."""
    Trip.objects.open().filter(round=round).update(cause=text)


def release_trips(cancelled: Collection[int], *, given_back: bool) -> None:
    """These flights have just been cancelled. Their trips bid again, unless they were given back."""
    flights = Flight.objects.filter(pk__in=cancelled).exclude(part=Flight.Part.EMPTY).select_related("trip")
    released = set()
    for flight in flights.order_by("pk"):
        if flight.trip is None or flight.trip.pk in released:
            continue
        released.add(flight.trip.pk)
        trip = Trip.objects.filter(pk=flight.trip.pk)
        cause = f"Its flight was cancelled. {flight.cancel_reason}"
        if flight.part == Flight.Part.OUTBOUND and given_back:
            trip.update(status=TripState.WITHDRAWN, cause="Its flight was given back.")
        elif flight.part == Flight.Part.OUTBOUND:
            trip.update(status=TripState.BIDDING, cause=cause)
        elif given_back:
            trip.update(cause="Its return was given back.")
        else:
            back = _return_alone(flight.trip, flight, cause)
            trip.update(cause=f"Its return was cancelled, and became trip {back.pk}.")


def _return_alone(trip: Trip, flight: Flight, cause: str) -> Trip:
    """The way out has left, so the return becomes a trip of its own, at half the worth."""
    back = Trip(
        operator_id=trip.operator_id,
        reference=trip.reference,
        origin_id=trip.destination_id,
        destination_id=trip.origin_id,
        bid=max(CENT, (trip.bid / 2).quantize(CENT)),
        loss_per_minute=(trip.loss_per_minute / 2).quantize(CENT),
        aircraft_id=trip.aircraft_id,
        aircraft_type_id=trip.aircraft_type_id,
        may_fetch=trip.may_fetch,
        status=TripState.BIDDING,
        cause=cause,
    )
    back.leave_at(flight.begins_at, flight.begins_at + (trip.latest_at - trip.departs_at))
    back.save()
    return back


def withdraw_for_type(type: AircraftType, *, now: datetime) -> None:
    """It is about to be removed. Left open, what asks for it would bid with any aircraft."""
    warn_of_removal(type, now=now)
    Timetable.objects.filter(aircraft_type=type, ended_at=None).update(ended_at=now)
    Trip.objects.open().filter(aircraft_type=type).update(
        status=TripState.WITHDRAWN, cause=f"Its aircraft type, {type}, was removed from the market."
    )


def warn_of_removal(row: Vertiport | AircraftType, *, now: datetime) -> None:
    """Tell each operator of its trips and timetables that go with a vertiport or a type."""
    using = Q(origin=row) | Q(destination=row) if isinstance(row, Vertiport) else Q(aircraft_type=row)
    names = defaultdict(list)
    for timetable in Timetable.objects.filter(using, ended_at=None):
        names[timetable.operator_id].append(str(timetable))
    for trip in Trip.objects.open().filter(using).exclude(timetable__in=Timetable.objects.filter(using)):
        names[trip.operator_id].append(str(trip))
    notify(
        (
            Notice(
                operator_id=operator,
                kind=Notice.Kind.CAPACITY,
                text=f"{row} was removed from the market, and with it: {listed(own)}.",
            )
            for operator, own in names.items()
        ),
        now=now,
    )
