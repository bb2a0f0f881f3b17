"""A flight among the others of its aircraft."""

from django.db.models import Q

from auctions.models import Flight
from auctions.models.flight_states import FLYING_ORDER, FlightQuerySet

__all__ = ["after", "before"]


def before(flight: Flight) -> Flight | None:
    """The one that brings its aircraft, if any."""
    earlier = Q(begins_at__lt=flight.begins_at) | Q(begins_at=flight.begins_at, pk__lt=flight.pk)
    return _others(flight).filter(earlier).last()


def after(flight: Flight) -> FlightQuerySet:
    """In flying order."""
    later = Q(begins_at__gt=flight.begins_at) | Q(pk__gt=flight.pk)
    return _others(flight).filter(later, begins_at__gte=flight.begins_at)


def _others(flight: Flight) -> FlightQuerySet:
    own = Flight.objects.standing().filter(aircraft=flight.aircraft_id)
    return own.exclude(pk=flight.pk).order_by(*FLYING_ORDER)
