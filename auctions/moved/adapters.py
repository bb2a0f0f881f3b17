"""Released calls whose successors take other arguments. Only the table of moved names leads here."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from auctions.formats.tables.books import xlsx
from auctions.formats.tables.books.tab import Figure, Tab
from auctions.formats.tables.workbook import refusing_damage, unpacked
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


@contextmanager
def visible_sheets(data: bytes, width: int) -> Iterator[list[tuple[str, Iterator[Sequence[Any]]]]]:
    def every_row(tab: Tab) -> Iterator[Sequence[Any]]:
        last, empty = 0, (None,) * width
        for number, cells in tab.rows:
            yield from (empty for _ in range(number - last - 1))
            yield (*(cell.value if isinstance(cell, Figure) else cell for cell in cells), *empty)[:width]
            last = number

    with refusing_damage(), xlsx.tabs(unpacked(data)[0]) as tabs:
        yield [(tab.name, every_row(tab)) for tab in tabs if not tab.hidden]
