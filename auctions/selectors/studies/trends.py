"""Welfare, revenue and use across the live market's rounds."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from auctions.models import User
from auctions.selectors.rounds.records import outcomes

MOST_ROUNDS = 1_000


@dataclass(frozen=True, slots=True)
class Point:
    round_id: int
    starts_at: datetime
    currency: str
    welfare: float
    revenue: Decimal
    requests: int
    granted: int
    landing_use: float | None
    stand_use: float | None
    gap: Decimal | None = None

    @property
    def share_granted(self) -> float | None:
        return self.granted / self.requests if self.requests else None


def trends(viewer: User, count: int = 100) -> list[Point]:
    """The last `count` cleared rounds, oldest first."""
    latest = outcomes(viewer).filter(round__imported=False).order_by("-round_id")
    rows = latest.values_list(
        "round_id",
        "round__starts_at",
        "round__currency",
        "welfare",
        "revenue",
        "requests",
        "round__flights",
        "landing_use",
        "stand_use",
        "round__gap",
    )
    return [Point(*row) for row in rows[: max(0, min(count, MOST_ROUNDS))]][::-1]
