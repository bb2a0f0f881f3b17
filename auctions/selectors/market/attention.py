"""What waits for the administrator. None of it holds a bid."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Prefetch, QuerySet

from auctions.models import Alarm, Flight, Market, Reservation, Round
from auctions.models.flight_states import State
from auctions.selectors.flights.alarms import by_urgency
from auctions.selectors.flights.schedule import flights
from auctions.selectors.rounds.lookup import live_rounds, why_final


@dataclass(frozen=True, slots=True)
class Failure:
    round: Round
    final: str | None
    """Why it can now only be cancelled."""
    has_allocation: bool
    """Whether there is anything to publish unproven."""


@dataclass(frozen=True, slots=True)
class StrandedFlight:
    """No cancellation makes room for it. One in the air needs a diversion; any other is a priority flight."""

    flight: Flight
    reason: str
    in_the_air: bool


def latest_failure(now: datetime) -> Failure | None:
    """The round that closed last, if it failed. Rounds clear in order, so no earlier one can be mended."""
    round = live_rounds().exclude(closed_at=None).first()
    if round is None or round.status != Round.Status.FAILED:
        return None
    return failure(round, now)


def failure(round: Round, now: datetime) -> Failure:
    """What can still be done about a failed round."""
    found = round.batches.filter(number=0, allocation__isnull=False).exists()
    return Failure(round, why_final(round, now), found)


def waiting_give_backs(now: datetime) -> QuerySet[Reservation]:
    """Each has `waiting`: its flights that have not left."""
    waiting = flights().waiting(now)
    return (
        Reservation.objects.filter(give_back_asked_at__isnull=False, pk__in=waiting.values("reservation"))
        .select_related("aircraft__operator")
        .prefetch_related(Prefetch("flights", waiting, to_attr="waiting"))
        .order_by("give_back_asked_at")
    )


def stranded_flights(market: Market, now: datetime) -> list[StrandedFlight]:
    """Those with an open alarm, most urgent first."""
    return [
        StrandedFlight(alarm.flight, alarm.reason, alarm.flight.state(now) is not State.WAITING)
        for alarm in by_urgency(Alarm.objects.unaccounted(), now)
    ]
