"""Holding a filing to its operator's credit limit. The caller holds the market's lock, or stores nothing."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from auctions.mechanism.case.money import spelt
from auctions.models import Aircraft, Round
from auctions.selectors.money.credit import Exposure, credit, limited
from auctions.selectors.trips.sale import undecided_round
from auctions.services.bidding.drafts import Draft
from auctions.services.errors import RefusedError


class CreditError(RefusedError):
    def __init__(self, cause: str, beyond: list[str]) -> None:
        """`beyond` has the registrations of the menus without which the others would fit."""
        super().__init__(cause)
        self.beyond = beyond


def require_credit(round: Round, menus: Sequence[tuple[Aircraft, str | None, Draft]], now: datetime) -> None:
    """For one operator's new menus, each with where it starts. Withdrawing and lowering always pass."""
    if (operator := limited(menus[0][0].operator_id)) is None:
        return
    exposure = Exposure(round)
    filed = exposure.of_filed(operator.pk)
    new = {a.pk: exposure.of_menu(origin, draft.routes, draft.stay_value) for a, origin, draft in menus}
    if all(pk in filed and cost <= filed[pk] for pk, cost in new.items()):
        return
    before = credit(operator, filter(None, [undecided_round(now)]))
    cost = sum((filed | new).values())
    if cost > before.left:
        limit, unpaid, bids, excess = (
            spelt(amount, round.currency)
            for amount in (
                before.limit,
                before.unpaid,
                before.held + cost,
                cost - before.left,
            )
        )
        raise CreditError(
            f"This would pass your credit limit of {limit} by {excess}: your unpaid balance is {unpaid}, and "
            f"your bids and their fees could cost {bids}. Lower or withdraw a bid, or pay what you owe.",
            _beyond([aircraft for aircraft, *_ in menus], new, filed, before.left),
        )


def _beyond(
    fleet: Sequence[Aircraft], new: Mapping[int, Decimal], filed: Mapping[int, Decimal], left: Decimal
) -> list[str]:
    left, beyond = left - sum(filed.values()), []
    for aircraft in fleet:
        more = new[aircraft.pk] - filed.get(aircraft.pk, 0)
        if more <= left or (aircraft.pk in filed and more <= 0):
            left -= more
        else:
            beyond.append(aircraft.registration)
    return beyond
