"""Sending notices by e-mail. A notice is marked only after it has gone, so a crash may repeat one.

What goes wrong with one notice or one address holds up no other.
"""

import logging
from collections.abc import Iterator
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPSenderRefused

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.mail import EmailMessage, get_connection
from django.core.mail.message import sanitize_address
from django.db.models import F, QuerySet
from django.utils import timezone

from auctions.models import Notice, Role, User
from auctions.selectors.market.terms import get_market
from auctions.services.jobs import LEASE, claim, lease_kept, unleased

logger = logging.getLogger(__name__)

LONGEST_PAUSE = timedelta(minutes=15)
GIVE_UP_AFTER = timedelta(days=3)
HANGING_UP = 421


def due_notices(now: datetime) -> QuerySet[Notice]:
    """Those that were never tried come first, in case another makes the server hang up each time."""
    waiting = Notice.objects.filter(unleased(now), to_mail=True)
    return waiting.order_by(F("leased_until").asc(nulls_first=True), "pk")


def send_notices() -> None:
    """If the connection fails it raises, and what has not gone waits for the next call."""
    due = list(due_notices(timezone.now()).values_list("pk", flat=True))
    if not due:
        return
    market = get_market()
    with get_connection() as server:
        for row in (Notice.objects.filter(pk=pk) for pk in due):
            if not claim(row.filter(to_mail=True), timezone.now()):
                continue
            notice = row.get()
            message = EmailMessage(
                subject=" ".join(f"{market.name}: {notice.get_kind_display()}".split()),
                body=f"{notice.text}\n\n{settings.VERTIPORT_URL}/notices/\n",
                to=sorted(set(_addresses(notice)) - set(notice.mailed_to)),
                connection=server,
            )
            with lease_kept(row, timezone.now):
                put_off = _send(notice, message)
            _note(notice, set(message.to) - put_off, put_off, timezone.now())


def _addresses(notice: Notice) -> Iterator[str]:
    """Spelt as the server gets them, and so as its refusals name them."""
    readers = User.objects.filter(is_active=True, operator=notice.operator_id).exclude(role=Role.REGULATOR)
    if notice.kind != Notice.Kind.ACCOUNT:  # an account on hold may be the administrator's own
        readers = readers.exclude(held_until__gt=timezone.now())
    readers = readers.exclude(
        password__startswith=UNUSABLE_PASSWORD_PREFIX, role=Role.OPERATOR
    )  # only invited
    for user_id, address in readers.exclude(email="").values_list("pk", "email"):
        try:
            yield sanitize_address(User.objects.normalize_email(address), "utf-8")
        except ValueError:
            logger.warning("No mail can be sent to the address of user %s", user_id)


def _send(notice: Notice, message: EmailMessage) -> set[str]:
    """Returns the addresses to try again. A reply in the 400s means later, and one in the 500s never."""
    try:
        message.send()
    except SMTPSenderRefused as error:  # a fault in the set-up, which someone will mend
        logger.warning("The mail server refused the sender with %s", error.smtp_code)
        return set(message.to)
    except SMTPDataError as error:
        replies = dict.fromkeys(message.to, error.smtp_code)
    except SMTPRecipientsRefused as error:
        replies = {address: code for address, (code, _) in error.recipients.items()}
    else:
        return set()
    logger.warning("The mail server answered notice %s with %s", notice.pk, sorted(replies.values()))
    if HANGING_UP in replies.values():  # so it took the message for nobody
        return set(message.to)
    return {address for address, code in replies.items() if code < 500}


def _note(notice: Notice, done: set[str], put_off: set[str], now: datetime) -> None:
    row, age = Notice.objects.filter(pk=notice.pk), now - notice.sent_at
    if put_off and age < GIVE_UP_AFTER:
        pause = min(max(age / 2, LEASE), LONGEST_PAUSE)
        row.update(mailed_to=[*notice.mailed_to, *sorted(done)], leased_until=now + pause)
        return
    if put_off:
        logger.error("The mail of notice %s is given up, after %s days", notice.pk, age.days)
    row.update(to_mail=False, mailed_to=[])
