"""The schedule and the charges as a header and rows, for `write_csv` and `write_xlsx`."""

from collections import Counter
from collections.abc import Collection

from auctions.formats.exports.flights import Numbers, flights, moment
from auctions.formats.sheets.words import OUTSIDE
from auctions.formats.tables import Sheet
from auctions.mechanism.case import Allocation, Case
from auctions.mechanism.case.labels import sector_names
from auctions.mechanism.case.money import written
from auctions.mechanism.case.result import Result
from auctions.mechanism.checker import won_bids


def schedule_table(case: Case, allocation: Allocation, numbers: Numbers | None = None) -> Sheet:
    """A row for each leg, with the commitments of earlier rounds."""

    def place(key: str | None) -> str:
        if key is None:
            return OUTSIDE
        return case.vertiports[key].name if key in case.vertiports else key

    header = ["Aircraft", "Operator", "Route", "Leg", "From", "Departs", "To", "Arrives", "Via"]
    header += [] if numbers is None else ["Flight number"]
    return header, [
        [
            flight.aircraft.id,
            case.operators[flight.aircraft.operator].name,
            flight.route or "(earlier)",
            flight.number,
            place(flight.origin),
            moment(case.timeline, flight.departs),
            place(flight.leg.destination),
            moment(case.timeline, flight.leg.arrives),
            " > ".join(sector_names(case, flight.leg)) or None,
            *([] if numbers is None else [flight.reference]),
        ]
        for flight in flights(case, allocation, numbers)
    ]


def charges_table(case: Case, result: Result, operators: Collection[str] | None = None) -> Sheet:
    """A row for each of `operators`, or for all if None. There is no total, which could betray the rest."""
    won = won_bids(case, result.allocation)
    fleet = Counter(aircraft.operator for aircraft in case.aircraft.values())
    granted = Counter(case.aircraft[key].operator for key in result.allocation)
    unit = f" ({case.currency})" if case.currency else ""
    header = ["Operator", "Weight", "Aircraft", "Routes granted", f"Bids won{unit}", f"Charge{unit}"]
    if result.charge_ranges:
        header += [f"Exact charge at least{unit}", f"Exact charge at most{unit}"]
    return header, [
        [
            *(operator.name, operator.weight, fleet[key], granted[key], written(won[key], case.currency)),
            *(result.payments[key], *result.charge_ranges.get(key, ())),
        ]
        for key, operator in sorted(case.operators.items())
        if operators is None or key in operators
    ]
