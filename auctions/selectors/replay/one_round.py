"""What can be replayed, and a round's replay with only the money and refusals that the viewer may see."""

from collections import defaultdict
from datetime import date
from functools import lru_cache

from django.db.models import Count, Sum
from django.db.models.functions import TruncDate

from auctions.formats.replay import Json, Outcome, round_data
from auctions.models import Flight, Round, User
from auctions.selectors.market.terms import get_market
from auctions.selectors.replay.liveries import with_liveries
from auctions.selectors.rounds.lookup import cleared_rounds, live_rounds
from auctions.selectors.rounds.records import unsealed_case, unsealed_result


def round_replay(viewer: User, round: Round) -> Json:
    """One of `cleared_rounds` as it was cleared. Calls share its parts, so do not change them."""
    if not cleared_rounds(viewer).filter(pk=round.pk).exists():
        raise Round.DoesNotExist(f"{round} has no replay.")
    own = (viewer.operator.code,) if viewer.operator else ()
    data = _round_data(round, round.digest, None if viewer.oversees else own)
    return data if round.imported else with_liveries(_with_cancellations(data, round))


def _with_cancellations(data: Json, round: Round) -> Json:
    """Mark the legs that the round granted and that have been cancelled since."""
    # By the reservation's aircraft, since a swap may have passed a flight to another.
    rows = Flight.objects.filter(reservation__round=round).values_list(
        "reservation__aircraft__registration", "cancelled_at", "cancel_reason"
    )
    fates = defaultdict(list)
    for aircraft, cancelled_at, reason in rows:
        fates[aircraft].append({"cancelled": reason} if cancelled_at else {})

    def marked(route: Json) -> Json:
        own = fates[route["aircraft"]]
        if route["status"] != Outcome.GRANTED or not any(own):
            return route
        return route | {"legs": [leg | fate for leg, fate in zip(route["legs"], own, strict=False)]}

    return data | {"routes": list(map(marked, data["routes"]))}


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
