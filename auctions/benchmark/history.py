"""Rows as many as past rounds would leave, written straight to the tables to give queries their weight."""

from datetime import datetime, timedelta
from decimal import Decimal
from itertools import cycle, islice

from auctions import models
from auctions.planning.legs import TimedLeg

SLOT = timedelta(minutes=5)
FLIGHTS_A_ROUND = 100
AMOUNT = Decimal(100)


def add_history(count: int, until: datetime) -> None:
    """Each flight comes back to its aircraft's base, so that the fleet ends where it began."""
    aircraft = list(models.Aircraft.objects.select_related("base"))
    operators, turns = list(models.Operator.objects.all()), cycle(aircraft)
    for number in range(count):
        moment = until - (count - number) * SLOT
        round = past_round(number, moment)
        _flights(round, list(islice(turns, min(FLIGHTS_A_ROUND, len(aircraft)))), moment)
        charge = {
            "round": round,
            "kind": "charge",
            "amount": AMOUNT,
            "won_bids": AMOUNT,
            "entered_at": moment,
        }
        models.LedgerEntry.objects.bulk_create(models.LedgerEntry(operator=o, **charge) for o in operators)
        notice = {"round": round, "kind": "result", "text": f"{round} has cleared.", "sent_at": moment}
        models.Notice.objects.bulk_create(models.Notice(operator=o, **notice) for o in operators)


def past_round(number: int, moment: datetime) -> models.Round:
    times = ("opened_at", "closes_at", "closed_at", "deadline", "settled_at", "starts_at")
    round = models.Round.objects.create(
        **dict.fromkeys(times, moment),
        status=models.Round.Status.CLEARED,
        slot_minutes=5,
        slots=96,
        time_zone="UTC",
        pricing="pseudo-bid",
        congestion_weight="1",
        seed=0,
        flights=FLIGHTS_A_ROUND,
        previous_digest=f"{number:064x}",
        digest=f"{number + 1:064x}",
    )
    totals = {"welfare": 1, "congestion": 1, "revenue": AMOUNT, "requests": FLIGHTS_A_ROUND, "seconds": 1}
    models.Outcome.objects.create(round=round, **totals)
    return round


def _flights(round: models.Round, aircraft: list[models.Aircraft], moment: datetime) -> None:
    menus = models.Menu.objects.bulk_create(
        models.Menu(
            round=round,
            aircraft=a,
            version=1,
            origin=a.base,
            stay_value=0,
            filed_at=moment,
            receipt=f"{round.pk}-{a.pk}",
        )
        for a in aircraft
    )
    routes = models.Route.objects.bulk_create(
        models.Route(
            menu=menu,
            number=1,
            bid=AMOUNT,
            legs=[TimedLeg(menu.origin.code if menu.origin else None, moment, moment + SLOT).as_json()],
        )
        for menu in menus
    )
    reservations = models.Reservation.objects.bulk_create(
        models.Reservation(aircraft=route.menu.aircraft, round=round, route=route, granted_at=moment)
        for route in routes
    )
    times = {"begins_at": moment, "arrives_at": moment + SLOT}
    models.Flight.objects.bulk_create(
        models.Flight(
            reservation=r, aircraft=r.aircraft, origin=r.aircraft.base, destination=r.aircraft.base, **times
        )
        for r in reservations
    )
    models.Change.objects.bulk_create(
        models.Change(made_at=moment, action="menu filed", subject=str(round)) for _ in menus
    )
