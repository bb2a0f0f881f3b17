from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import DatabaseError, close_old_connections
from django.utils import timezone

from auctions.demo import seed
from auctions.demo.reporting import report_due
from auctions.management.commands import serve
from auctions.services.errors import RefusedError
from auctions.services.rounds.scheduler import keep_time


class Command(serve.Command):
    help = "Run a made-up San Francisco Bay market on this machine, until Ctrl-C. A restart keeps the data."

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError("The demo makes accounts of its own, so it does not run in production.")
        super().handle(*args, port=port, **options)

    def prepare(self) -> None:
        try:
            seed.seed(timezone.now())
        except RefusedError as error:
            raise CommandError(error) from None
        keep_time(timezone.now())
        self.logins, self.rivals = seed.logins(timezone.now()), seed.Rivals()
        self.rivals.bid(timezone.now())

    def welcome(self, address: str) -> None:
        self.say(f"  {'role':<15}{'username':<20}password")
        for login in self.logins:
            self.say(f"  {login.role:<15}{login.username:<20}{login.password or '(you have changed it)'}")
        self.say(
            "\nYour shuttles are flying. Rivals bid about 100 to 350 USD, and a round closes every 3 minutes."
        )

    def each_second(self) -> None:
        try:
            self.rivals.bid(timezone.now())
            report_due(timezone.now())
        except DatabaseError as error:
            self.stderr.write(f"The rivals could not bid or report: {type(error).__name__}")
            close_old_connections()
