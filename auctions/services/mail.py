"""Sending notices by e-mail. A notice is marked only after it has gone, so a crash may repeat one."""

import logging
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.utils import timezone

from auctions.models import Notice, Role, User
from auctions.selectors.market.terms import get_market
from auctions.services.jobs import claim

logger = logging.getLogger(__name__)


def send_notices() -> None:
    market = get_market()
    waiting = Notice.objects.filter(to_mail=True).order_by("pk")
    if not waiting.exists():
        return
    with get_connection() as server:
        for notice in waiting:
            if not claim(waiting.filter(pk=notice.pk), timezone.now()):
                continue
            readers = User.objects.filter(is_active=True, operator=notice.operator_id).exclude(
                role=Role.REGULATOR
            )
            message = EmailMessage(
                subject=" ".join(f"{market.name}: {notice.get_kind_display()}".split()),
                body=f"{notice.text}\n\n{settings.VERTIPORT_URL}/notices/\n",
                to=list(readers.exclude(email="").values_list("email", flat=True)),
                connection=server,
            )
            try:
                message.send()
            except SMTPRecipientsRefused:
                logger.warning("The mail server refused every address for notice %s", notice.pk)
            waiting.filter(pk=notice.pk).update(to_mail=False)
