"""A cleared round as files, each holding only what the viewer may see."""

from dataclasses import replace

from auctions.formats import exports
from auctions.formats.record import write_record
from auctions.formats.tables import write_csv, write_xlsx
from auctions.models import Round, User
from auctions.selectors.flights.numbers import numbers_in_snapshot
from auctions.selectors.rounds.lookup import cleared_rounds
from auctions.selectors.rounds.records import record, unsealed_result
from auctions.selectors.rounds.results import round_view

EXPORTS = ("schedule.csv", "charges.csv", "results.xlsx", "flights.geojson", "bluesky.scn", "record.json")


def export(viewer: User, round: Round, name: str) -> str | bytes:
    """One of EXPORTS. The record is for overseers alone."""
    if name not in EXPORTS or not cleared_rounds(viewer).filter(pk=round.pk).exists():
        raise Round.DoesNotExist(f"{round} has no such export.")
    if name == "record.json":
        return write_record(record(viewer, round))
    view = round_view(viewer, round)
    numbers = numbers_in_snapshot(round, view.case.timeline.slots)
    if name == "flights.geojson":
        return exports.geojson(view.case, view.allocation, numbers)
    if name == "bluesky.scn":
        return exports.bluesky(view.case, view.allocation, numbers)
    sheets = {
        "Schedule": exports.schedule_table(view.case, view.allocation, numbers),
        "Charges": exports.charges_table(
            view.case, replace(unsealed_result(round), allocation=view.allocation), view.operators
        ),
    }
    if name == "results.xlsx":
        return write_xlsx(sheets)
    return write_csv(*sheets["Schedule" if name == "schedule.csv" else "Charges"])
