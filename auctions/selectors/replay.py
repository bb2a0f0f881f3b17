"""What can be replayed, and a round's replay with only the money and refusals that the viewer may see."""

from datetime import date

from django.db.models import Count, QuerySet, Sum
from django.db.models.functions import TruncDate

from auctions.formats.replay import Json, round_data
from auctions.models import Round, User
from auctions.selectors.market import get_market
from auctions.selectors.rounds import live_rounds, rounds, unsealed_case, unsealed_result


def replayable_rounds(viewer: User) -> QuerySet[Round]:
    return rounds(viewer).filter(status=Round.Status.CLEARED)


def round_replay(viewer: User, round: Round) -> Json:
    """One of `replayable_rounds` as it was cleared. Nothing that happened later changes it."""
    if not replayable_rounds(viewer).filter(pk=round.pk).exists():
        raise Round.DoesNotExist(f"{round} has no replay.")
    own = [viewer.operator.code] if viewer.operator else []
    return round_data(unsealed_case(round), unsealed_result(round), None if viewer.oversees else own)


def recent_days(most: int = 14) -> list[tuple[date, int, int]]:
    """The latest days on which cleared rounds start, each with its number of rounds and of granted routes."""
    cleared = live_rounds().filter(status=Round.Status.CLEARED)
    days = cleared.values(day=TruncDate("starts_at", tzinfo=get_market().zone)).order_by("-day")
    return list(
        days.annotate(rounds=Count("pk"), routes=Sum("flights")).values_list("day", "rounds", "routes")[:most]
    )
