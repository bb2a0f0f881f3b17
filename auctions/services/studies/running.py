"""Studies as jobs. They read a cleared round's snapshot and write only their own row, never the market."""

import hashlib
import json
import logging
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from django.db import Error as DatabaseError
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from auctions.mechanism.case.result import UnprovenError
from auctions.models import Operator, Round, Study, User
from auctions.selectors.rounds.lookup import rounds
from auctions.services.errors import ConflictError
from auctions.services.jobs import Clock, claim, lease_kept, queue, unleased
from auctions.services.solving import solver_options
from auctions.services.studies.answers import work_out
from auctions.services.studies.questions import check_question

logger = logging.getLogger(__name__)

MOST_WAITING = 5
MOST_A_DAY = 200
MOST_ATTEMPTS = 3
TIME_LIMIT = timedelta(minutes=5)
REQUEUE_AFTER = timedelta(seconds=30)
GIVE_UP_AFTER = timedelta(hours=1)
REVISED = {"stand": "stand, method 2", "pad": "pad, method 2"}
"""Answers that were stored under an earlier method are not given out again."""


def ask(actor: User, round_id: int, kind: str, parameters: Mapping[str, Any], *, now: datetime) -> Study:
    """Queue a study, or return the one that already answers the question. A failed one is tried afresh."""
    round = rounds(actor).get(pk=round_id)
    if round.status != Round.Status.CLEARED:
        raise ConflictError(f"{round} is {round.status}, and only a cleared round can be studied.")
    question = check_question(actor, round, kind, parameters)
    asked = [REVISED.get(kind, kind), question.parameters]
    fingerprint = hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()
    # A case file's operator is nobody in the market, even if it has the same code.
    owner = None if round.imported else Operator.objects.filter(code=question.operator).first()
    with transaction.atomic():
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)  # so that two requests count each other
        study, new = Study.objects.exclude(status=Study.Status.FAILED).get_or_create(
            round=round,
            fingerprint=fingerprint,
            defaults={
                "kind": kind,
                "parameters": question.parameters,
                "title": question.title,
                "solves": question.solves,
                "operator": owner,
                "asked_by": actor,
                "asked_at": now,
                "queued_at": now,
            },
        )
        if new:
            _check_allowance(actor, now)
            queue("auctions.run_study", study.pk)
    return study


def _check_allowance(actor: User, now: datetime) -> None:
    own = Study.objects.filter(asked_by=actor)
    if own.filter(status=Study.Status.WAITING).count() > MOST_WAITING:
        raise ConflictError(
            f"You have {MOST_WAITING} questions with the workers. Ask again when one is answered."
        )
    if own.filter(asked_at__gt=now - timedelta(days=1)).count() > MOST_A_DAY:
        raise ConflictError(f"You have asked {MOST_A_DAY} questions in 24 hours, which is the limit.")


def run(study_id: int, *, clock: Clock = timezone.now) -> None:
    """Answer a study unless another worker is on it. It may run twice, or die at any line."""
    row = Study.objects.filter(pk=study_id, status=Study.Status.WAITING)
    if not claim(row.filter(attempts__lt=MOST_ATTEMPTS), clock()):
        return
    row.update(attempts=F("attempts") + 1, solves_done=0)
    study = Study.objects.select_related("round").get(pk=study_id)
    options = solver_options(TIME_LIMIT.total_seconds())
    try:
        with lease_kept(row, clock):
            answer = work_out(study, options, lambda done, total: row.update(solves_done=done))
    except DatabaseError:
        raise  # not the study's fault: the lease lapses, and it is queued again
    except UnprovenError:
        failure = f"The solver found no proven answer within {TIME_LIMIT.total_seconds():.0f} seconds."
    except Exception:
        # An operator may read the failure, and a checker's message can name a rival's route.
        logger.exception("Study %s could not be worked out", study_id)
        failure = "An unexpected error stopped it; the worker's log has the details."
    else:
        row.update(status=Study.Status.DONE, answer=answer, solves_done=F("solves"))
        return
    row.update(status=Study.Status.FAILED, failure=failure)


def supervise(now: datetime) -> None:
    """Queue again the studies that no worker is on, and fail those that are not going to be answered."""
    idle = Study.objects.filter(unleased(now), status=Study.Status.WAITING)
    if not idle.exists():
        return
    idle.filter(attempts__gte=MOST_ATTEMPTS).update(
        status=Study.Status.FAILED,
        failure=f"Its worker stopped {MOST_ATTEMPTS} times before it had an answer.",
    )
    idle.filter(asked_at__lt=now - GIVE_UP_AFTER).update(
        status=Study.Status.FAILED, failure="No worker was free to take it up in time."
    )
    for study_id in idle.filter(queued_at__lt=now - REQUEUE_AFTER).values_list("pk", flat=True):
        Study.objects.filter(pk=study_id).update(queued_at=now)
        queue("auctions.run_study", study_id)
