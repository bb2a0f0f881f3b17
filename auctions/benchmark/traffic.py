"""A whole fleet in the air, written straight to the tables to give the live map its weight."""

import random
from datetime import datetime, timedelta

from auctions import models
from auctions.benchmark.history import past_round
from auctions.planning.grid import Grid

FLYING, STANDING = 14, 1
"""Minutes, in turn."""


def add_traffic(since: datetime, returns: int) -> None:
    """Each aircraft flies so many times to another vertiport and back. They start within 15 minutes."""
    chance, minutes = random.Random(1), Grid.after(since, 1)
    fleet, places = list(models.Aircraft.objects.all()), list(models.Vertiport.objects.all())
    round = past_round(0, since)
    menus = models.Menu.objects.bulk_create(
        models.Menu(round=round, aircraft=one, version=1, stay_value=0, filed_at=since, receipt=str(one.pk))
        for one in fleet
    )
    routes = models.Route.objects.bulk_create(models.Route(menu=m, number=1, bid=1, legs=[]) for m in menus)
    reservations = models.Reservation.objects.bulk_create(
        models.Reservation(aircraft=one, round=round, route=route, granted_at=since)
        for one, route in zip(fleet, routes, strict=True)
    )
    flights = []
    for one, reservation in zip(fleet, reservations, strict=True):
        minute = chance.randrange(FLYING + STANDING)
        for _ in range(returns):
            away = chance.choice([place.pk for place in places if place.pk != one.base_id])
            for origin, destination in ((one.base_id, away), (away, one.base_id)):
                flights.append(
                    models.Flight(
                        reservation=reservation,
                        aircraft=one,
                        origin_id=origin,
                        destination_id=destination,
                        begins_at=minutes.time(minute),
                        arrives_at=minutes.time(minute) + timedelta(minutes=FLYING),
                    )
                )
                minute += FLYING + STANDING
    models.Flight.objects.bulk_create(flights, batch_size=500)
