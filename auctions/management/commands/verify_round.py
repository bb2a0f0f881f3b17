"""Checks a round's record, with no database, and with no solver unless asked to solve it again."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from rich.padding import Padding

from auctions.formats.record import MAX_BYTES, Record, digest, read_record
from auctions.formats.record.hashing import HEX_DIGEST
from auctions.formats.text import printable
from auctions.management import terminal
from auctions.mechanism.case.money import to_cents
from auctions.verification.checks import Check, check_published, check_receipt, needs_a_solver, verify

MOST_FAULTS_SHOWN = 20


class Command(BaseCommand):
    help = "Check a record written by export_round. Exits with 1 on a fault. Needs no database or solver."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a record, or - for standard input")
        parser.add_argument("--digest", type=_hex, metavar="HEX", help="the digest that you saw published")
        parser.add_argument(
            "--receipt",
            type=_hex,
            metavar="HEX",
            action="append",
            help="a receipt whose menu should have counted; may be repeated",
        )
        parser.add_argument(
            "--resolve", action="store_true", help="solve the round again to prove optimality, or its bounds"
        )
        terminal.add_solver_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        record, claimed = terminal.read_file(options["file"], read_record, MAX_BYTES)
        case = record.case
        terminal.show(
            self.stdout,
            terminal.text(
                f"Round {record.round_id}: {len(case.aircraft):,} aircraft, "
                f"{len(case.operators):,} operators, {case.pricing} pricing, status {record.result.status}",
                "bold",
            ),
            f"Digest    {digest(record)}",
            f"Previous  {record.previous or 'none'}",
            *([] if record.result.welfare_bound is None else [f"Gap       {to_cents(record.result.gap)}"]),
            "",
        )
        checks = [
            *verify(record, claimed),
            *(check_receipt(record, mine) for mine in options["receipt"] or ()),
        ]
        if options["digest"]:
            checks.insert(1, check_published(record, options["digest"]))
        for check in checks:
            self._show(check)
        if options["resolve"]:
            checks.append(self._prove(record, options))
            self._show(checks[-1])
        if failed := [check.name for check in checks if check.faults]:
            raise CommandError(f"Round {record.round_id} is NOT verified. Failed: {', '.join(failed)}.")
        terminal.show(self.stdout, "", terminal.text(f"Round {record.round_id} is verified.", "bold green"))
        if not options["digest"]:
            self.stdout.write("Not checked: that this is the record that was published. Add --digest HEX.")
        if not options["resolve"] and (claim := needs_a_solver(record.result)):
            self.stdout.write(f"Not checked: {claim}. Add --resolve.")
        if any(check.unchecked for check in checks):
            self.stdout.write("Not checked: the bounds that are left open above. Give a longer --time-limit.")

    def _prove(self, record: Record, options: dict[str, Any]) -> Check:
        # Imported here, so that every other check runs where no solver is installed.
        from auctions.mechanism.clearing import Options
        from auctions.verification.proof import prove

        engine = options["engine"] or settings.VERTIPORT_ENGINE
        chosen = Options(engine, settings.VERTIPORT_PULP_SOLVER, options["time_limit"])
        with terminal.solving(self.stderr) as progress:
            return prove(record, chosen, progress=progress)

    def _show(self, check: Check) -> None:
        remarks = (*check.faults, *check.unchecked)
        lines = [*([] if check.faults else [check.proves]), *remarks[:MOST_FAULTS_SHOWN]]
        if len(remarks) > MOST_FAULTS_SHOWN:
            lines.append(f"And {len(remarks) - MOST_FAULTS_SHOWN:,} more.")
        verdict, style = ("OPEN", "yellow") if check.unchecked else ("PASS", "green")
        if check.faults:
            verdict, style = "FAIL", "bold red"
        terminal.show(
            self.stdout,
            terminal.text(f"{verdict}  {check.name}", style),
            *(Padding(terminal.text(line), (0, 0, 0, 6), expand=False) for line in lines),
        )


def _hex(text: str) -> str:
    if not HEX_DIGEST.fullmatch(found := text.strip().lower()):
        raise ArgumentTypeError(f"must be all 64 characters of a SHA-256 digest, not {printable(text)}")
    return found
