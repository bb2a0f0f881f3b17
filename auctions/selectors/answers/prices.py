"""What does a landing cost, by vertiport and hour? Operators get `pooled_prices` instead."""

from decimal import Decimal
from itertools import groupby

from django.db.models import Count, Max, Q, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import Landing, Vertiport
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.shape import (
    HOUR,
    VERTIPORT,
    Asked,
    Column,
    Findings,
    Plot,
    Row,
    Table,
    Unit,
    counted,
    hour_label,
    ratio,
    summed,
)

METHOD = (
    "An operator's charge for a round is shared among its granted routes by their bids, and evenly among "
    "each route's landings, to which the posted landing fee is added; later refunds are not taken off."
)
FIGURES = (
    Column("landings", "Landings"),
    Column("charged", "Share with a charge", Unit.SHARE),
    Column("charge", "Mean charge", Unit.MONEY),
    Column("fee", "Mean landing fee", Unit.MONEY),
    Column("cost", "Mean cost", Unit.MONEY),
    Column("highest", "Highest charge", Unit.MONEY),
)


def landing_costs(asked: Asked) -> Findings:
    # Naming every cell lets the database seek its days in the index, and sort nothing.
    every_cell = Q(vertiport__in=Vertiport.objects.values("code"), hour__in=range(24))
    names, cells = PlaceNames(), Landing.objects.filter(every_cell, asked.days).values("vertiport", "hour")
    sums = list(
        cells.annotate(
            landings=Count("pk"),
            paying=Count("pk", filter=Q(charge__gt=0)),
            charges=Sum("charge"),
            fees=Sum("fee"),
            highest=Max("charge"),
        ).order_by("vertiport", "hour")
    )
    places: list[Row] = []
    hours: dict[str, list[Row]] = {}
    for code, group in groupby(sums, lambda cell: cell["vertiport"]):
        place, own = {"vertiport": code, "name": names[code]}, [dict(cell) for cell in group]
        places.append(place | _means(own))
        hours[code] = [place | {"hour": cell["hour"]} | _means([cell]) for cell in own]
    places.sort(key=lambda row: (-row["cost"], row["name"]))
    summary = "No landing was granted for these days."
    if places:
        whole, top = _means([dict(cell) for cell in sums]), places[0]
        peak = max(hours[top["vertiport"]], key=lambda row: row["cost"])
        summary = (
            f"A landing cost {asked.money(whole['cost'])} on average, "
            f"over {counted(whole['landings'], 'landing')}. {top['name']} was dearest "
            f"at {asked.money(top['cost'])}, and {asked.money(peak['cost'])} at {hour_label(peak['hour'])}."
        )
    return Findings(
        summary,
        [
            Table(
                "hours",
                "Mean cost, by vertiport and hour",
                (*VERTIPORT, HOUR, *FIGURES),
                [row for place in places for row in hours[place["vertiport"]]],
                Plot("name", ("cost",), by_hour=True),
            ),
            Table(
                "vertiports",
                "Mean cost, by vertiport",
                (*VERTIPORT, *FIGURES),
                places,
                Plot("name", ("charge", "fee")),
            ),
        ],
    )


def _means(cells: list[Row]) -> Row:
    total = summed(cells, "landings", "paying", "charges", "fees")
    count = total["landings"]

    def mean(amount: Decimal) -> Decimal:
        return to_cents(to_cents(amount) / count)  # SQLite adds up in floats

    return {
        "landings": count,
        "charged": ratio(total["paying"], count),
        "charge": mean(total["charges"]),
        "fee": mean(total["fees"]),
        "cost": mean(total["charges"] + total["fees"]),
        "highest": to_cents(max(cell["highest"] for cell in cells)),
    }
