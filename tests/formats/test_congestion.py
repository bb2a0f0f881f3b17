from decimal import Decimal

import pytest

from auctions.formats.congestion import Curve, Shape, read_entries
from auctions.formats.errors import FormatError
from auctions.mechanism.feasibility.validity import table_fault


@pytest.mark.parametrize(
    ("shape", "table"),
    [
        (Shape.NONE, ()),
        (Shape.LINEAR, (0, 2)),
        (Shape.QUADRATIC, (0, 2, 8, 18, 32)),
        (Shape.NEAR_FULL, (0, 0, 0, 2, 8)),
    ],
)
def test_each_shape_at_four_stands(shape, table):
    assert Curve(shape, Decimal(2)).table(4) == table


@pytest.mark.parametrize("capacity", [None, 0, 1, 7, 10_000])
def test_every_shape_gives_a_table_that_a_round_accepts(capacity):
    for shape in (Shape.LINEAR, Shape.QUADRATIC, Shape.NEAR_FULL):
        for free_percent in (0, 50, 99):
            table = Curve(shape, Decimal("0.1"), free_percent).table(capacity)
            assert table_fault(table) is None
            assert table[-1] > 0


@pytest.mark.parametrize(
    "text", ["0, 0.5, 2", "0,0.5,2", "[0, 0.5, 2]", "0; 0,5; 2", "0\t0,5\t2\n", "0 ; 0.5 ; 2", "0,0.5, 2,"]
)
def test_a_table_as_people_type_it(text):
    assert read_entries(text) == (0, Decimal("0.5"), 2)


def test_a_comma_that_could_part_entries_or_decimals_is_not_guessed():
    with pytest.raises(FormatError, match='entry 1: "0 1" is not a number'):
        read_entries("0 1,5")
