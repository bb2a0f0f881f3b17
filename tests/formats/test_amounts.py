from decimal import Decimal

import pytest

from auctions.formats.amounts import read_amount
from auctions.formats.errors import FormatError


@pytest.mark.parametrize(
    ("text", "currency", "amount"),
    [
        ("$1,250", "USD", "1250"),
        ("1,250", "USD", "1250"),
        ("120 USD", "USD", "120"),
        ("usd120.5", "USD", "120.5"),
        ("US$ 1,250.50", "USD", "1250.5"),
        ("120,50", "USD", "120.5"),
        ("9.000E+01", "USD", "90"),
        ("$.50", "USD", "0.5"),
        ("-$5", "USD", "-5"),
        ("1.250,50 €", "EUR", "1250.5"),
        ("€ 120,-", "EUR", "120"),
        ("1 250 €", "EUR", "1250"),
        ("￥12,000", "JPY", "12000"),
        ("R$ 12,5", "BRL", "12.5"),
        ("120 kr.", "SEK", "120"),
        ("$12", "CAD", "12"),
    ],
)
def test_money_as_people_write_it(text, currency, amount):
    assert read_amount(text, currency) == Decimal(amount)


@pytest.mark.parametrize(
    ("text", "currency", "cause"),
    [
        ("€1.250", "EUR", "write 1250 or 1.25"),
        ("1,250", "EUR", "write 1250 or 1.25"),
        ("1,250", "BRL", "write 1250 or 1.25"),
        ("12.500", "USD", "write 12500 or 12.50"),
        ("1.005", "USD", "write 1005 or at most two decimals"),
        ("¥12000", "USD", '"¥" does not stand for USD'),
        ("$12", "EUR", '"\\$" does not stand for EUR'),
        ("US$12", "CAD", "does not stand for CAD"),
        ("$12 CAD", "USD", "does not stand for USD"),
        *((text, "USD", "does not stand for USD") for text in ("12k", "50¢", "5%", "(120)", "120-", "~120")),
        *((text, "USD", "is not an amount") for text in ("", "$", "NaN", "100-120", "1,2,3", "--5", "12 5")),
    ],
)
def test_what_could_be_another_amount_is_refused(text, currency, cause):
    with pytest.raises(FormatError, match=cause):
        read_amount(text, currency)


@pytest.mark.parametrize(
    ("thousands", "decimals", "point"), [("1,250", "1.250", True), ("1.250", "1,250", False)]
)
def test_a_known_decimal_mark_settles_thousands_and_never_a_third_decimal(thousands, decimals, point):
    assert read_amount(thousands, "EUR", point) == 1250
    with pytest.raises(FormatError, match="could mean two amounts"):
        read_amount(decimals, "USD", point)
