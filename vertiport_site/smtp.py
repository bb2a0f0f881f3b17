"""Django's SMTP backend, which also tells of the recipients that were refused when others were taken."""

import smtplib
from typing import Any

from django.core.mail.backends import smtp


class _Smtp(smtplib.SMTP):
    def sendmail(self, *args: Any, **kwargs: Any) -> dict[str, tuple[int, bytes]]:
        if refused := super().sendmail(*args, **kwargs):
            raise smtplib.SMTPRecipientsRefused(refused)
        return refused


class _SmtpOverTls(_Smtp, smtplib.SMTP_SSL):
    pass


class EmailBackend(smtp.EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _SmtpOverTls if self.use_ssl else _Smtp
