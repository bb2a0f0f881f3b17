"""How much of its credit limit an operator has used.

All but the unpaid balance follows from its open bids, so it is for that operator alone.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import Max

from auctions.mechanism.case.money import WITHOUT_CENTS, to_cents
from auctions.models import Operator, Round, Route, User
from auctions.planning.legs import TimedLeg, TimedRoute
from auctions.selectors.fees.dues import fees_to_come
from auctions.selectors.fees.tariff import Tariff, total
from auctions.selectors.money.accounts import account
from auctions.selectors.rounds.lookup import open_round
from auctions.selectors.trips.sale import undecided_round


@dataclass(frozen=True, slots=True)
class Credit:
    limit: Decimal
    unpaid: Decimal
    held: Decimal
    """What its menus could cost in rounds with no result yet, and its granted flights' landing fees."""

    @property
    def left(self) -> Decimal:
        return self.limit - self.unpaid - self.held


class Exposure:
    """The most that menus could cost in one round.

    An aircraft gets one entry of its menu, and under either pricing rule, proven or not, an operator is
    charged at most the bids and stay values that it wins. Fees come on top.
    """

    def __init__(self, round: Round) -> None:
        self.round = round

    @cached_property
    def tariff(self) -> Tariff:
        return Tariff.of_round(self.round)

    def of_menu(
        self, origin: str | None, routes: Iterable[TimedRoute], stay_value: Decimal = Decimal(0)
    ) -> Decimal:
        closes_at = self.round.closes_at
        costs = (route.bid + total(self.tariff.route(origin, route.legs, closes_at)) for route in routes)
        return self._rounded_up(max([stay_value, *costs]))

    def of_filed(self, operator: int) -> dict[int, Decimal]:
        """By aircraft ID, for each menu that counts."""
        menus = self.round.menus.filter(latest=True, withdrawn=False, aircraft__operator=operator).order_by()
        if not self.tariff.fees:
            best = menus.values_list("aircraft", "stay_value").annotate(bid=Max("routes__bid"))
            return {pk: self._rounded_up(max(stay, to_cents(bid or 0))) for pk, stay, bid in best}
        routes = defaultdict(list)
        for menu, bid, legs in Route.objects.filter(menu__in=menus).values_list("menu", "bid", "legs"):
            routes[menu].append(TimedRoute(bid, tuple(map(TimedLeg.from_json, legs))))
        rows = menus.values_list("pk", "aircraft", "origin__code", "stay_value")
        return {aircraft: self.of_menu(origin, routes[pk], stay) for pk, aircraft, origin, stay in rows}

    def _rounded_up(self, amount: Decimal) -> Decimal:
        """A bid may have cents in a currency whose charges have none."""
        return Decimal(math.ceil(amount)) if self.round.currency in WITHOUT_CENTS else amount


def own_credit(viewer: User, now: datetime) -> Credit | None:
    """None without a limit."""
    operator = limited(viewer.operator_id)
    return credit(operator, filter(None, [undecided_round(now), open_round()])) if operator else None


def credit(operator: Operator, rounds: Iterable[Round]) -> Credit:
    """With its bids in these rounds. For the operator itself, and for the services that file its bids."""
    assert operator.credit_limit is not None
    bids = sum(cost for round in rounds for cost in Exposure(round).of_filed(operator.pk).values())
    unpaid = account(operator).unpaid
    return Credit(operator.credit_limit, unpaid, to_cents(bids + fees_to_come(operator.pk)))


def limited(operator: int | None) -> Operator | None:
    """The operator, if it has a limit."""
    return Operator.objects.filter(credit_limit__isnull=False, pk=operator or 0).first()
