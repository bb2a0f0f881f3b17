"""Giving a flight back. It takes effect at once, and all that its operator loses by it is its own doing."""

from datetime import datetime

from django.db.models import QuerySet

from auctions.models import Disruption, Flight, Market, Reservation, User
from auctions.selectors.market.attention import waiting_give_backs
from auctions.services.errors import ConflictError, RefusedError, require_administrator, require_owner
from auctions.services.flights.cancelling import cancel_flights
from auctions.services.flights.disruptions import Decision, by_usual_policy, disrupt


def give_back(actor: User, reservation_id: int, *, now: datetime) -> bool:
    """The usual policy decides what else gives way, the operator's own flights first. Always True."""
    reservation = Reservation.objects.select_related("aircraft").get(pk=reservation_id)
    require_owner(actor, reservation.aircraft)
    if reservation.priority:
        raise RefusedError("Only the administrator cancels a priority flight.")
    given, operator = Reservation.objects.filter(pk=reservation_id), reservation.aircraft.operator_id
    by_usual_policy(lambda decision, at: _carry_out(actor, operator, given, decision, at), now)
    return True


def confirm_give_back(
    actor: User | None, reservation_id: int, *, now: datetime, decision: Decision | None = None
) -> None:
    """Carry out a give-back that the first release left waiting, together with its operator's others."""
    require_administrator(actor)
    asked = Reservation.objects.filter(give_back_asked_at__isnull=False)
    operator = asked.filter(pk=reservation_id).values_list("aircraft__operator", flat=True).first()
    if operator is None:
        raise ConflictError("This flight is not waiting to be given back.")
    _carry_out(actor, operator, asked.filter(aircraft__operator=operator), decision, now)


def confirm_due_give_backs(now: datetime) -> None:
    """Carry out all that the first release left waiting. An aircraft cannot be made to fly."""
    asked = Reservation.objects.filter(give_back_asked_at__isnull=False)
    if not asked.exists():
        return
    while first := waiting_give_backs(now).first():
        by_usual_policy(
            lambda decision, at: confirm_give_back(None, first.pk, now=at, decision=decision), now
        )
    asked.update(give_back_asked_at=None)  # these have left


def _carry_out(
    actor: User | None, operator: int, given: QuerySet[Reservation], decision: Decision | None, now: datetime
) -> None:
    def apply(market: Market, disruption: Disruption) -> None:
        waiting = Flight.objects.waiting(now).filter(reservation__in=given)
        names = dict(waiting.values_list("reservation", "aircraft__registration"))
        if not names:
            raise ConflictError("This flight has left, or is cancelled already.")
        disruption.cause = "; ".join(f"{name}'s flight was given back" for name in names.values())
        reasons = dict.fromkeys(names, "It was given back.")
        cancel_flights(disruption, reasons, now=now, unrefunded=[operator], unwanted=True)

    disrupt(actor, apply, now=now, decision=decision, unrefunded=[operator])
