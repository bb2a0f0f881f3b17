"""Which vertiport or limit turns away most demand, and at what hours?"""

from collections import defaultdict

from django.db.models import Count, Q, QuerySet, Sum

from auctions.models import FlightRequest, Operator
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.shape import (
    HOUR,
    Asked,
    Column,
    Findings,
    Plot,
    Row,
    Table,
    Unit,
    counted,
    hour_label,
    summed,
)

METHOD = (
    "Each trip, or flight asked for by hand, counts once however often it bid, against whatever was full or "
    "closed at the most of its times, in the hour in which that was so."
)
PLACE = (
    Column("place", "Code", Unit.CODE),
    Column("kind", "Kind", Unit.CODE),
    Column("name", "Where", Unit.TEXT),
)
FIGURES = (
    Column("turned_away", "Turned away"),
    Column("delayed", "Granted later"),
    Column("delay_minutes", "Minutes lost"),
)
SUMS = tuple(column.key for column in FIGURES)


def settled_requests(asked: Asked) -> QuerySet[FlightRequest]:
    """A trip that has lost a round and can still bid is neither granted nor turned away."""
    return FlightRequest.objects.filter(asked.days, Q(open_until=None) | Q(open_until__lte=asked.now))


def of_every_operator(requests: QuerySet[FlightRequest]) -> QuerySet[FlightRequest]:
    """The same rows. Naming the index's first column lets the database seek the days in it."""
    return requests.filter(operator__in=Operator.objects.all())


def turned_away(asked: Asked) -> Findings:
    requests, names = settled_requests(asked), PlaceNames()
    held_up = requests.filter(hour__isnull=False).values("place", "kind", "cause", "hour")
    found: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for cell in held_up.annotate(
        turned_away=Count("pk", filter=Q(granted=False)),
        delayed=Count("pk", filter=Q(granted=True)),
        delay_minutes=Sum("delay"),
    ):
        found[cell["place"], cell["kind"]].append(dict(cell))
    places, hours = [], {}
    for (code, kind), rows in found.items():
        place = {"place": code, "kind": kind, "name": names.bottleneck(kind, code)}
        hours[code, kind] = [
            {**place, "hour": hour, **summed((row for row in rows if row["hour"] == hour), *SUMS)}
            for hour in sorted({row["hour"] for row in rows})
        ]
        binding = "; ".join(sorted({row["cause"] for row in rows}))
        worst = min(hours[code, kind], key=_worst_first)["hour"]
        places.append({**place, "binding": binding, **summed(rows, *SUMS), "worst_hour": worst})
    places.sort(key=_worst_first)
    by_hour = [row for place in places for row in hours[place["place"], place["kind"]]]
    for row in by_hour:
        row["held_up"] = row["turned_away"] + row["delayed"]
    totals = of_every_operator(requests).aggregate(
        wanted=Count("pk"), refused=Count("pk", filter=Q(granted=False))
    )
    binds, worst_hour = (
        Column("binding", "What binds", Unit.TEXT),
        Column("worst_hour", "Worst hour", Unit.HOUR),
    )
    return Findings(
        _summary(places, **totals),
        [
            Table(
                "places",
                "Requests held up, by place",
                (*PLACE, *FIGURES, worst_hour, binds),
                places,
                Plot("name", ("turned_away", "delayed")),
            ),
            Table(
                "hours",
                "Requests held up, by hour",
                (*PLACE, HOUR, *FIGURES, Column("held_up", "Turned away or granted later")),
                by_hour,
                Plot("name", ("held_up",), by_hour=True),
            ),
        ],
    )


def _worst_first(row: Row) -> tuple[int, int, str]:
    return -row["turned_away"], -row["delayed"], row["name"]


def _summary(places: list[Row], wanted: int, refused: int) -> str:
    if not wanted:
        return "No flight was asked for on these days."
    no_room = sum(place["turned_away"] for place in places)
    overall = f"Of {counted(wanted, 'request')}, {no_room:,} found no room"
    if refused > no_room:
        overall += f", and {refused - no_room:,} more went without for another reason, such as no aircraft"
    if not places:
        return f"{overall}."
    top = places[0]
    return (
        f"The worst is “{top['name']}”, with {top['turned_away']:,} turned away and {top['delayed']:,} "
        f"granted later, most at {hour_label(top['worst_hour'])}. {overall}."
    )
