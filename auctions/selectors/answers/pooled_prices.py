"""What a landing costs, as an operator may know it. docs/answers.md says why each rule is there.

Every figure is a band around the mean of one pool of rivals' landings. Pools never overlap and never change,
and which landings make a pool depends on the granted schedule alone, which is public.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import count, pairwise

from django.db.models import Count, Max, Sum

from auctions.mechanism.case.money import to_cents
from auctions.models import Landing, Market, User
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.progress import untallied
from auctions.selectors.answers.shape import (
    DAY,
    Asked,
    Column,
    Findings,
    Plot,
    Table,
    Unit,
    day_label,
    hour_label,
)

LEAST_RIVALS, LEAST_LANDINGS = 3, 10
DELAY = timedelta(days=2)
"""From the end of a week to its publication."""
METHOD = (
    f"The mean charge of your rivals' landings in one week, before fees, as a band: a figure pools at least "
    f"{LEAST_RIVALS} rivals and {LEAST_LANDINGS} landings, and appears on the Wednesday after its week."
)
COLUMNS = (
    Column("week", "Week from", Unit.CODE),
    Column("vertiport", "Code", Unit.CODE),
    Column("hour", "Hour", Unit.CODE),
    Column("name", "Where and when", Unit.TEXT),
    Column("landings", "Landings"),
    Column("at_least", "At least", Unit.MONEY),
    Column("under", "Under", Unit.MONEY),
)

Key = tuple[str | None, int | None]
"""A vertiport and an hour. None stands for all those that have no figure of their own."""
Part = tuple[int, int, Decimal]
"""An operator's ID, a number of its landings, and their charges."""


@dataclass(frozen=True, slots=True)
class Band:
    week: date
    vertiport: str | None
    hour: int | None
    landings: int
    at_least: Decimal | None
    under: Decimal


def last_ripe_week(today: date) -> date:
    """The Monday of the latest week that is old enough to publish."""
    return _monday(today - DELAY) - 7 * DAY


def published_week(market: Market, now: datetime, until: date = date.max) -> date | None:
    """The Monday of the latest published week that has landings and begins by this day."""
    week = min(last_ripe_week(now.astimezone(market.zone).date()), _monday(until))
    # A week that is still being tallied would change between two looks, by one round's charges.
    if behind := untallied().order_by("pk").first():
        week = min(week, _monday(behind.starts_at.astimezone(behind.zone).date()) - 7 * DAY)
    latest = Landing.objects.filter(day__lt=week + 7 * DAY).aggregate(day=Max("day"))["day"]
    return latest and _monday(latest)


def bands(viewer: User, week: date) -> dict[Key, Band]:
    """Hours too thin for a figure are pooled for their vertiport, and vertiports for the network."""
    rivals = Landing.objects.filter(day__range=(week, week + 6 * DAY)).exclude(operator=viewer.operator_id)
    pools: dict[Key, list[Part]] = defaultdict(list)
    for place, hour, *part in rivals.values_list("vertiport", "hour", "operator").annotate(
        Count("pk"), Sum("charge")
    ):
        pools[place, hour].append((part[0], part[1], to_cents(part[2])))
    for place, hour in list(pools):
        if not _wide_enough(pools[place, hour]):
            pools[place, None] += pools.pop((place, hour))
    for place, hour in list(pools):
        if not _wide_enough(pools[place, hour]):
            pools[None, None] += pools.pop((place, hour))
    found = {}
    for key, parts in pools.items():
        if _wide_enough(parts):
            landings = sum(number for _, number, _ in parts)
            found[key] = Band(
                week, *key, landings, *_band(Decimal(sum(part[2] for part in parts)) / landings)
            )
    return found


def usual_charge(
    viewer: User, market: Market, vertiport: str, lands_at: datetime, now: datetime
) -> Band | None:
    """The figure whose pool this landing would be in."""
    week = published_week(market, now)
    found, hour = bands(viewer, week) if week else {}, lands_at.astimezone(market.zone).hour
    return found.get((vertiport, hour)) or found.get((vertiport, None)) or found.get((None, None))


def pooled_costs(asked: Asked) -> Findings:
    week, names = published_week(asked.market, asked.now, asked.last), PlaceNames()
    if week and week < _monday(asked.first):
        week = None
    found = bands(asked.viewer, week) if week else {}

    def name(band: Band) -> str:
        if band.vertiport is None:
            return "All other landings"
        return f"{names[band.vertiport]}, {'other hours' if band.hour is None else hour_label(band.hour)}"

    rows = [
        {
            "week": band.week.isoformat(),
            "vertiport": band.vertiport,
            "hour": band.hour,
            "name": name(band),
            "landings": band.landings,
            "at_least": band.at_least,
            "under": band.under,
        }
        for band in sorted(found.values(), key=lambda band: (band.vertiport is None, name(band)))
    ]
    if week is None:
        summary = "No week of these days is published yet. A week appears on the Wednesday after it."
    elif rows:
        summary = f"What your rivals were charged in the week from {day_label(week)}, the latest published."
    else:
        summary = f"In the week from {day_label(week)} too few rivals landed for any figure to be shown."
    plot = Plot("name", ("at_least", "under"), ranges=True)
    return Findings(summary, [Table("bands", "Mean charge for a landing", COLUMNS, rows, plot)])


def _monday(day: date) -> date:
    return day - day.weekday() * DAY


def _wide_enough(parts: Iterable[Part]) -> bool:
    landings = Counter[int]()
    for operator, number, _ in parts:
        landings[operator] += number
    total = landings.total()
    return (
        len(landings) >= LEAST_RIVALS and total >= LEAST_LANDINGS and 3 * max(landings.values()) <= 2 * total
    )


def _band(mean: Decimal) -> tuple[Decimal | None, Decimal]:
    """Under 10, then 10 to 20, 20 to 50, 50 to 100 and so on."""
    edges = (Decimal(step * 10**power) for power in count(1) for step in (1, 2, 5))
    if mean < 10:
        return None, Decimal(10)
    return next((low, high) for low, high in pairwise(edges) if mean < high)
