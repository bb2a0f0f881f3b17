"""The allowed gap, which is stored as a share and shown in per cent."""

from decimal import Decimal
from typing import Any

from auctions.formats.numerals import plain
from auctions.models.market import MAX_GAP
from frontend.typed import NumberField


def percent(share: Decimal) -> str:
    return plain(share * 100)


class GapField(NumberField):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            label="Allowed gap, %",
            help_text="When time runs out, the best schedule found is granted and charged if it is surely "
            "within this much of the best possible. At 0, a round that is not proven best in time fails.",
            min_value=0,
            max_value=int(MAX_GAP * 100),
            decimal_places=2,
            **options,
        )

    def clean(self, value: Any) -> Decimal | None:
        given = super().clean(value)
        return None if given is None else given / 100
