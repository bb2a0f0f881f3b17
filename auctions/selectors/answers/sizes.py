"""Do small operators win and pay like large ones?"""

from statistics import fmean

from django.db.models import Count, Q, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import Operator
from auctions.selectors.answers.demand import of_every_operator, settled_requests
from auctions.selectors.answers.shape import (
    OPERATOR,
    Asked,
    Column,
    Findings,
    Plot,
    Row,
    Table,
    Unit,
    ratio,
    summed,
)

METHOD = (
    "Each trip that bid, or flight asked for by hand, counts once, with its share of the round's charge "
    "before fees and refunds; an operator is small if its fleet was below the mean of those that bid."
)
FIGURES = (
    Column("requests", "Requests"),
    Column("granted", "Granted"),
    Column("share_granted", "Share granted", Unit.SHARE),
    Column("delay", "Mean delay, minutes", Unit.NUMBER),
    Column("charge", "Charge a grant", Unit.MONEY),
    Column("share_paid", "Share of bids paid", Unit.SHARE),
)
SUMS = ("requests", "grants", "minutes", "bids", "charges")


def by_size(asked: Asked) -> Findings:
    operators = Operator.objects.in_bulk()
    bidding = of_every_operator(settled_requests(asked)).filter(bid_at__isnull=False).values("operator")
    sums = [
        {**row, "fleet": row["fleets"] / row["requests"]}
        | {key: to_cents(row[key]) for key in ("bids", "charges")}
        for row in bidding.annotate(
            requests=Count("pk"),
            grants=Count("pk", filter=Q(granted=True)),
            fleets=Sum("fleet"),
            minutes=Sum("delay"),
            bids=Sum("won"),
            charges=Sum("charge"),
        )
    ]
    sums.sort(key=lambda row: (row["fleet"], operators[row["operator"]].name))
    middle = fmean([row["fleet"] for row in sums] or [0])
    for row in sums:
        row["size"] = "Small" if row["fleet"] < middle else "Large"
    sizes = [
        {"size": size, "operators": len(own), **_figures(summed(own, *SUMS))}
        for size in ("Small", "Large")
        if (own := [row for row in sums if row["size"] == size])
    ]
    each = [
        {
            "operator": operators[row["operator"]].code,
            "name": operators[row["operator"]].name,
            "size": row["size"],
            "fleet": round(row["fleet"], 1),
            **_figures(row),
        }
        for row in sums
    ]
    size = Column("size", "Size", Unit.TEXT)
    return Findings(
        _summary(asked, sizes),
        [
            Table(
                "sizes",
                "Small and large operators",
                (size, Column("operators", "Operators"), *FIGURES),
                sizes,
            ),
            Table(
                "operators",
                "Each operator, the smallest first",
                (*OPERATOR, size, Column("fleet", "Mean fleet", Unit.NUMBER), *FIGURES),
                each,
                Plot("name", ("share_granted", "share_paid"), stacked=False),
            ),
        ],
    )


def _figures(sums: Row) -> Row:
    return {
        "requests": sums["requests"],
        "granted": sums["grants"],
        "share_granted": ratio(sums["grants"], sums["requests"]),
        "delay": ratio(sums["minutes"], sums["grants"], 1),
        "charge": to_cents(sums["charges"] / sums["grants"]) if sums["grants"] else None,
        "share_paid": ratio(sums["charges"], sums["bids"]),
    }


def _summary(asked: Asked, sizes: list[Row]) -> str:
    if not sizes:
        return "No operator bid for these days."
    if len(sizes) == 1:
        return "All that bid for these days had fleets of one size, so there is nothing to compare."

    def fared(row: Row) -> str:
        paid = "" if row["charge"] is None else f" and paid {asked.money(row['charge'])} for each"
        return f"{row['size']} operators won {row['share_granted']:.0%} of their requests{paid}."

    return " ".join(map(fared, sizes))
