"""Clears a case file as one round, with no database or broker."""

import time
from argparse import ArgumentParser
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from auctions.formats import case_file
from auctions.formats.errors import FormatError
from auctions.formats.exports import charges_table, schedule_table
from auctions.formats.numerals import plain
from auctions.formats.record.result import write_result
from auctions.formats.text import printable
from auctions.management import terminal
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Case, Pricing
from auctions.mechanism.case.money import to_cents
from auctions.mechanism.case.result import ClearingError, Result, Status
from auctions.mechanism.clearing import Options, clear, write_model

MAX_WORKERS = 256


class Command(BaseCommand):
    help = "Clear a case file as one round, and print who flies and who pays. Needs no database or broker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a case file, or - for standard input")
        parser.add_argument("--json", action="store_true", help="print one JSON object instead of tables")
        parser.add_argument("--lambda", metavar="X", help="the weight of congestion (default: the file's)")
        parser.add_argument(
            "--pricing", choices=[rule.value for rule in Pricing], help="default: the file's, else pseudo-bid"
        )
        parser.add_argument(
            "--method",
            choices=["auction", "fcfs"],
            default="auction",
            help="fcfs is first come, first served",
        )
        parser.add_argument("--seed", metavar="N", help="decides ties (default: the file's, else 0)")
        terminal.add_solver_arguments(parser)
        parser.add_argument(
            "--max-gap",
            type=terminal.share,
            default=Decimal(0),
            metavar="SHARE",
            help="at the time limit, accept a welfare within this share of its bound, as 0.02 (default: 0)",
        )
        parser.add_argument(
            "--workers", type=int, default=1, metavar="N", help="cores to solve on (default: 1)"
        )
        parser.add_argument(
            "--write-model", metavar="FILE", help="also write the allocation problem, as .lp or .mps"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        changes = _changes(options)
        if not 1 <= options["workers"] <= MAX_WORKERS:
            raise CommandError(f"--workers: must be from 1 to {MAX_WORKERS}, not {options['workers']}")
        began = time.perf_counter()
        case, warnings = terminal.read_file(options["file"], case_file.read_case, case_file.MAX_BYTES)
        case = replace(case, **changes)
        try:
            if options["write_model"] is not None:
                _write_model(case, options["write_model"])
            result = first_come(case) if options["method"] == "fcfs" else self._auction(case, options)
        except ClearingError as error:
            raise CommandError(
                f"{printable(options['file'])} has no result: {printable(str(error))}"
            ) from None
        seconds = round(time.perf_counter() - began, 4)
        result = replace(result, warnings=(*warnings, *result.warnings), seconds=seconds)
        if options["json"]:
            self.stdout.write(write_result(case, result))
        else:
            self._report(case, result)

    def _auction(self, case: Case, options: dict[str, Any]) -> Result:
        engine = options["engine"] or settings.VERTIPORT_ENGINE
        chosen = Options(engine, settings.VERTIPORT_PULP_SOLVER, options["time_limit"])
        with terminal.solving(self.stderr) as progress:
            return clear(
                case, chosen, workers=options["workers"], progress=progress, max_gap=options["max_gap"]
            )

    def _report(self, case: Case, result: Result) -> None:
        method = f"Proven optimal, {case.pricing} pricing"
        if result.status is Status.FIRST_COME:
            method = "First come, first served"
        elif result.status is Status.BOUNDED:
            method = f"Bounded at the time limit, {case.pricing} pricing"
        header, legs = schedule_table(case, result.allocation)
        # The date would not fit a terminal.
        legs = [[f"{cell:%H:%M %Z}" if isinstance(cell, datetime) else cell for cell in leg] for leg in legs]
        summary = [
            f"{len(result.allocation):,} of {len(case.aircraft):,} aircraft are granted a route.",
            f"Welfare {to_cents(result.welfare)} = weighted bids {to_cents(result.weighted_bids)}"
            f" - lambda {plain(case.congestion_weight)} x congestion {to_cents(result.congestion)}",
        ]
        if result.status is Status.BOUNDED:
            summary.append(f"No allocation has a welfare more than {to_cents(result.gap)} above this one's.")
        terminal.show(
            self.stdout,
            terminal.table("Schedule", header, legs) if legs else "Nobody flies.",
            "",
            terminal.table("Charges", *charges_table(case, result)),
            "",
            *(terminal.text(f"Warning: {warning}", "yellow") for warning in result.warnings),
            terminal.text(f"{method}, in {result.seconds:.2f} s.", "bold"),
            *map(terminal.text, summary),
        )


def _changes(options: dict[str, Any]) -> dict[str, Any]:
    """The terms that flags override, held to the same rules as in a file."""
    changes: dict[str, Any] = {}
    try:
        if options["lambda"] is not None:
            changes["congestion_weight"] = case_file.read_congestion_weight(str(options["lambda"]))
        if options["seed"] is not None:
            changes["seed"] = case_file.read_seed(str(options["seed"]))
    except FormatError as error:
        raise CommandError(f"--{error}") from None
    if options["pricing"]:
        changes["pricing"] = Pricing(options["pricing"])
    return changes


def _write_model(case: Case, path: str) -> None:
    try:
        write_model(case, path)
    except OSError as error:
        raise CommandError(f"--write-model: {printable(path)} cannot be written: {error.strerror}.") from None
    except ClearingError as error:
        raise CommandError(f"--write-model: {printable(str(error))}") from None
