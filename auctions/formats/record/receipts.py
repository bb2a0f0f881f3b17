"""Receipts: salted hashes that bind the market to a menu without revealing it."""

from dataclasses import dataclass

from auctions.formats.record.hashing import menu_values, sha256
from auctions.mechanism.case import Aircraft


@dataclass(frozen=True, slots=True)
class Opening:
    """What, beside the menu itself, is needed to work a receipt out again."""

    aircraft: str
    version: int
    salt: str


def receipt(round_id: int, aircraft: Aircraft, opening: Opening) -> str:
    return sha256(
        "vertiport-exchange/receipt/1",
        round_id,
        opening.version,
        opening.salt,
        aircraft.id,
        aircraft.operator,
        aircraft.menu_origin,
        menu_values(aircraft),
    )
