from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from auctions.management.site import require_database
from auctions.models import User
from auctions.selectors.spelling import stored_username
from auctions.services.accounts.factors import reset_factors
from auctions.services.errors import RefusedError


class Command(BaseCommand):
    help = "Remove a user's second factors, and end its sessions and tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        require_database()
        user = User.objects.filter(username=stored_username(options["username"])).first()
        if user is None:
            raise CommandError(f"There is no user {options['username']}.")
        try:
            reset_factors(None, user.pk, now=timezone.now())
        except RefusedError as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"{user} can now sign in with a password, and set up a new second factor.")
