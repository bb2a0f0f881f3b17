"""How the installation is doing. Nothing here depends on a bid."""

import math
from dataclasses import dataclass
from datetime import datetime

from django.db import Error as DatabaseError
from django.db.models import Count, Min, Q, Sum

from auctions.models import Change, Heartbeat, Notice, Outcome, Round, Study
from auctions.selectors.rounds.lookup import open_round

CLEARING_BOUNDS = (0.5, 1, 2, 5, 10, 30, 60, 120, 300)


@dataclass(frozen=True, slots=True)
class Outage:
    process: str
    since: datetime | None
    """None if it has never run."""


def database_answers() -> bool:
    try:
        Heartbeat.objects.exists()
    except DatabaseError:
        return False
    return True


def is_alive(process: str, now: datetime) -> bool:
    return Heartbeat.objects.filter(process=process, seen_at__gt=now - Heartbeat.MISSED_AFTER).exists()


def outages(now: datetime) -> list[Outage]:
    """The kinds of process that are down, worst first."""
    seen = dict(Heartbeat.objects.values_list("process", "seen_at"))
    return [
        Outage(name, seen.get(name))
        for name in (Heartbeat.SCHEDULER, Heartbeat.CLEARING, Heartbeat.BACKGROUND)
        if name not in seen or seen[name] <= now - Heartbeat.MISSED_AFTER
    ]


def heartbeat_ages(now: datetime) -> dict[str, float]:
    """In seconds, and infinite for a kind of process that was never seen."""
    seen = dict(Heartbeat.objects.values_list("process", "seen_at"))
    return {name: _age(seen[name], now) if name in seen else math.inf for name in Heartbeat.PROCESSES}


def clearing_times() -> tuple[dict[float, int], float]:
    """How many live rounds cleared within each number of seconds, and the seconds that all took together."""
    within = {str(n): Count("pk", filter=Q(seconds__lte=bound)) for n, bound in enumerate(CLEARING_BOUNDS)}
    found = Outcome.objects.filter(round__imported=False).aggregate(
        **within, all=Count("pk"), total=Sum("seconds", default=0.0)
    )
    counts = {bound: found[str(n)] for n, bound in enumerate(CLEARING_BOUNDS)}
    return counts | {math.inf: found["all"]}, found["total"]


def failures() -> int:
    """Counted from the log of changes, so a retry that succeeds does not take one back."""
    return Change.objects.filter(action="round failed").count()


def closing_overdue(now: datetime) -> float:
    round = open_round()
    return _age(round.closes_at if round else None, now)


def queue_ages(now: datetime) -> dict[str, float]:
    """By queue: the seconds since the oldest job that no worker holds arose."""
    rounds = Round.objects.filter(status__in=Round.PENDING).exclude(
        pk__in=Round.objects.filter(batches__finished=False, batches__leased_until__gte=now)
    )
    studies = Study.objects.filter(status=Study.Status.WAITING).exclude(leased_until__gte=now)
    mail = Notice.objects.filter(to_mail=True)
    return {
        Heartbeat.CLEARING: _age(rounds.aggregate(at=Min("closed_at"))["at"], now),
        Heartbeat.BACKGROUND: max(
            _age(studies.aggregate(at=Min("asked_at"))["at"], now),
            _age(mail.aggregate(at=Min("sent_at"))["at"], now),
        ),
    }


def _age(since: datetime | None, now: datetime) -> float:
    return max(0.0, (now - since).total_seconds()) if since else 0.0
