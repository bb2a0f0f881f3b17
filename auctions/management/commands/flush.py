"""Django's own command, which the triggers on the books would otherwise stop."""

from typing import Any

from django.core.management.commands import flush

from auctions.models.triggers import unguarded

QUESTION = "This destroys all data, the ledger and the invoices included. Type 'yes' to go on: "


class Command(flush.Command):
    def handle(self, **options: Any) -> None:
        # Asked here, so that the tables are not locked while someone thinks it over.
        if options["interactive"] and input(QUESTION) != "yes":
            self.stdout.write("Flush cancelled.")
            return
        with unguarded(options["database"]):
            super().handle(**options | {"interactive": False})
