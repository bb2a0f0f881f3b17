"""What can be replayed, and a round's replay with only the money and refusals that the viewer may see."""

from datetime import date
from functools import lru_cache

from django.db.models import Count, Sum
from django.db.models.functions import TruncDate

from auctions.formats.replay import Json, round_data
from auctions.models import Round, User
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import cleared_rounds, live_rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result


def round_replay(viewer: User, round: Round) -> Json:
    """One of `cleared_rounds` as it was cleared. It is shared between calls, so do not change it."""
    if not cleared_rounds(viewer).filter(pk=round.pk).exists():
        raise Round.DoesNotExist(f"{round} has no replay.")
    own = (viewer.operator.code,) if viewer.operator else ()
    return _round_data(round, round.digest, None if viewer.oversees else own)


def recent_days(most: int = 14) -> list[tuple[date, int, int]]:
    """The latest days on which cleared rounds start, each with its number of rounds and of granted routes."""
    cleared = live_rounds().filter(status=Round.Status.CLEARED)
    days = cleared.values(day=TruncDate("starts_at", tzinfo=get_market().zone)).order_by("-day")
    return list(
        days.annotate(rounds=Count("pk"), routes=Sum("flights")).values_list("day", "rounds", "routes")[:most]
    )


@lru_cache(maxsize=4)
def _round_data(round: Round, digest: str, operators: tuple[str, ...] | None) -> Json:
    """The digest is part of the key because it covers all that is read here."""
    return round_data(unsealed_case(round), unsealed_result(round), operators)
