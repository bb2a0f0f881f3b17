"""The log and the notices that a change leaves behind."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db.models import Max, Model

from auctions.models import Change, Event, Notice, User
from auctions.models.base import Row
from auctions.selectors.journal import notices
from auctions.services.edit_conflicts import unless_stale
from auctions.services.errors import validate
from auctions.services.events.feed import record_each


def log(
    actor: User | None,
    action: str,
    subject: object,
    *,
    now: datetime,
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
) -> None:
    Change.objects.create(
        made_at=now, actor=actor, action=action, subject=str(subject), before=before or {}, after=after or {}
    )


def log_all(changes: Sequence[Change]) -> None:
    """Many entries at once. The last is saved alone, for the signal that idempotency keys listen to."""
    Change.objects.bulk_create(changes[:-1], batch_size=1000)
    for change in changes[-1:]:
        change.save()


def save(actor: User | None, row: Model, fields: Mapping[str, Any], *, now: datetime) -> None:
    """Set the fields, check the row, store it and log what differs."""
    entry = amend(actor, row, fields, validate, now=now)
    row.save()
    if entry:
        entry.save()


def amend(
    actor: User | None, row: Row, fields: Mapping[str, Any], check: Callable[[Row], None], *, now: datetime
) -> Change | None:
    """Set the fields and check the row. Returns the log's entry if any differs, and stores neither."""
    fields = unless_stale(row, fields)
    adding = row._state.adding
    before = {} if adding else describe(row, fields)
    for name, value in fields.items():
        setattr(row, name, value)
    check(row)
    after = {name: value for name, value in describe(row, fields).items() if adding or value != before[name]}
    if not after:
        return None
    return Change(
        made_at=now,
        actor=actor,
        action=f"{row._meta.verbose_name} {'added' if adding else 'changed'}",
        subject=str(row),
        before={name: before[name] for name in after if name in before},
        after=after,
    )


def describe(row: Model, names: Iterable[str]) -> dict[str, Any]:
    values = {name: getattr(row, name) for name in names}
    return {name: str(value) if isinstance(value, Model) else value for name, value in values.items()}


def notify(new: Iterable[Notice], *, now: datetime) -> None:
    rows = list(new)
    for notice in rows:
        notice.sent_at, notice.to_mail = now, bool(settings.EMAIL_HOST)
    Notice.objects.bulk_create(rows)
    about = [
        (n.operator_id, {"notice": n.pk, "kind": n.kind, "round": n.round_id}) for n in rows if n.operator_id
    ]
    record_each(Event.Type.NOTICE_SENT, about, now=now)


def alert_administrators(text: str, *, now: datetime, **about: Any) -> None:
    notify([Notice(kind=Notice.Kind.ACTION, text=text, **about)], now=now)


def mark_notices_read(user: User) -> None:
    user.last_notice_read = notices(user).aggregate(newest=Max("pk"))["newest"] or 0
    user.save(update_fields=["last_notice_read"])
