"""Released calls whose successors take other arguments. Only the table of moved names leads here."""

from collections.abc import Sequence

from auctions.mechanism.case import Case, RollingLimit
from auctions.mechanism.case.labels import MOVEMENTS, limit_label
from auctions.mechanism.clearing import Options
from auctions.mechanism.repair import in_order, least_loss
from auctions.mechanism.repair.state import Grant, RepairState

MOVEMENT_NAMES = {movements: name.capitalize() for movements, name in MOVEMENTS.items()}


def limit_name(case: Case, limit: RollingLimit) -> str:
    return limit_label(limit, case)


def cancel_in_order(traffic: RepairState, order: Sequence[Grant]) -> None:
    in_order.cancel_in_order(traffic, order)


def give_back(traffic: RepairState, order: Sequence[Grant]) -> None:
    in_order.restore(traffic, order)


def cancel_least(traffic: RepairState, order: Sequence[Grant], options: Options) -> None:
    least_loss.cancel_least(traffic, order, options)
