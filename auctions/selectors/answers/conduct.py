"""Who uses what they book, and did it fly on time? These read the flights, since reports come at any time."""

from collections import defaultdict
from typing import Any

from django.db.models import Case, Count, F, FloatField, Func, Q, Sum, When
from django.db.models.lookups import GreaterThan, LessThan

from auctions.formats.text import listed
from auctions.models import Aircraft, Fee, Flight, Idling, Operator, Reservation
from auctions.models.flight_states import REPORTED, left
from auctions.selectors.answers.names import PlaceNames
from auctions.selectors.answers.shape import (
    DAY,
    OPERATOR,
    Asked,
    Column,
    Findings,
    Plot,
    Row,
    Table,
    Unit,
    counted,
    ratio,
    summed,
)
from auctions.selectors.fees.tariff import Tariff

EXPECTED_USE = 0.8
LATE_MINUTES = 30
"""Of notice, unless the market's give-back fee says what late is."""
IDLE_MINUTES = 30
USE_METHOD = (
    "Use is the flights reported as flown over those granted, less those that the market cancelled; an "
    f"aircraft sits on a scarce stand while it has no take-off in the next {IDLE_MINUTES} minutes and the "
    "stands there run out in that time."
)
PUNCTUALITY_METHOD = (
    "Each granted flight whose time has come counts once, by its operator's report and the tolerance of the "
    "round that granted it; one with no report never counts as flown."
)
UNDER, UNSURE = f"Under {EXPECTED_USE:.0%}", f"Under {EXPECTED_USE:.0%} for want of reports"

CANCELLED = Q(cancelled_at__isnull=False)
FATES = {
    "flown": REPORTED,
    "no_shows": CANCELLED & Q(no_show_at__isnull=False),
    "given_back": CANCELLED & Q(own_doing=True, no_show_at=None),
    "cancelled": CANCELLED & Q(own_doing=False, no_show_at=None),
}
"""No flight has two. One that has none is not reported."""
NOT_FLOWN = (
    Column("not_reported", "Not reported"),
    Column("no_shows", "No-shows"),
    Column("given_back", "Given back"),
)


class Minutes(Func):
    """From the second time to the first. On SQLite, Django would call Python for each row."""

    arity, output_field = 2, FloatField()
    template, arg_joiner = "(EXTRACT(EPOCH FROM (%(expressions)s)) / 60)", " - "

    def as_sqlite(self, compiler: Any, connection: Any, **more: Any) -> Any:
        template = "(ROUND((JULIANDAY(%(expressions)s)) * 86400, 3) / 60)"
        return self.as_sql(compiler, connection, template=template, arg_joiner=") - JULIANDAY(", **more)


def use(asked: Asked) -> Findings:
    posted = Tariff.posted(asked.market).fees_at(Fee.Kind.GIVE_BACK, None)
    notice = next((fee.late_minutes for fee in posted if fee.late_minutes), LATE_MINUTES)
    late = FATES["given_back"] & Q(LessThan(Minutes("granted_begins_at", "cancelled_at"), notice))
    rows, stands = _by_fate(asked, given_back_late=Count("pk", filter=late)), _idle(asked)
    for row in rows:
        row["booked"] = booked = row["granted"] - row["cancelled"]
        row["use"] = ratio(row["flown"], booked)
        row["idle_minutes"] = sum(one["minutes"] for one in stands if one["operator"] == row["operator"])
        row["flag"] = None
        if row["flown"] < EXPECTED_USE * booked:
            row["flag"] = UNDER if row["flown"] + row["not_reported"] < EXPECTED_USE * booked else UNSURE
    rows = [row for row in rows if row["booked"] or row["idle_minutes"]]
    rows.sort(key=lambda row: (1 if row["use"] is None else row["use"], row["name"]))
    figures = (
        Column("use", "Use", Unit.SHARE),
        Column("flag", "Flag", Unit.FLAG),
        Column("booked", "Booked"),
        Column("flown", "Flown"),
        *NOT_FLOWN,
        Column("given_back_late", f"Of those, in the last {notice} minutes"),
        Column("idle_minutes", "Minutes on scarce stands"),
    )
    where = (Column("vertiport", "Code", Unit.CODE), Column("where", "Vertiport", Unit.TEXT))
    return Findings(
        _use_summary(asked, rows),
        [
            Table(
                "operators",
                "Use of what was booked",
                (*OPERATOR, *figures),
                rows,
                Plot("name", ("use",), mark=EXPECTED_USE),
            ),
            Table(
                "stands",
                "Sitting on scarce stands",
                (*OPERATOR, *where, Column("minutes", "Minutes")),
                stands,
            ),
        ],
    )


def punctuality(asked: Asked) -> Findings:
    late_by = Case(
        When(origin=None, then=Minutes("landed_at", "granted_arrives_at")),
        default=Minutes("departed_at", "granted_begins_at"),
    )
    late = Q(on_time=False) & Q(GreaterThan(late_by, 0))
    rows = _by_fate(
        asked,
        punctual=Count("pk", filter=Q(on_time=True)),
        timed=Count("on_time"),
        late=Count("pk", filter=late),
        minutes=Sum(late_by, filter=late, default=0.0),
    )
    rows = sorted((row for row in rows if row["granted"]), key=lambda row: row["name"])
    for row in rows:
        row["on_time"], row["untimed"] = row["punctual"], row["flown"] - row["timed"]
        row["early"] = row["timed"] - row["on_time"] - row["late"]
        row["share_on_time"] = ratio(row["on_time"], row["timed"])
        row["minutes_late"] = ratio(row["minutes"], row["late"], 1)
    fates = (
        Column("on_time", "On time"),
        Column("late", "Late"),
        Column("early", "Early", optional=True),
        Column("untimed", "Flown, time unknown", optional=True),
        *NOT_FLOWN,
        Column("cancelled", "Cancelled by the market"),
    )
    means = (
        Column("share_on_time", "On time, of those timed", Unit.SHARE),
        Column("minutes_late", "Mean minutes, when late", Unit.NUMBER),
    )
    columns, plot = (
        (*OPERATOR, Column("granted", "Granted"), *fates, *means),
        Plot("name", tuple(c.key for c in fates)),
    )
    return Findings(
        _punctuality_summary(rows), [Table("operators", "What became of the flights", columns, rows, plot)]
    )


def _by_fate(asked: Asked, **more: Any) -> list[Row]:
    """The granted flights of each operator that the viewer may see, by their fates."""
    operators = (
        Operator.objects.all() if asked.viewer.oversees else Operator.objects.filter(users=asked.viewer)
    )
    fleet = Aircraft.objects.filter(operator__in=operators)
    due = Flight.objects.filter(
        aircraft__in=fleet,
        granted_begins_at__gte=asked.midnight(asked.first),
        granted_begins_at__lt=asked.midnight(asked.last + DAY),
    )
    # One that is cancelled ahead of its time waits for it too, or today would show only the cancelled.
    due = due.filter(REPORTED | Q(granted_begins_at__lte=asked.now) & (CANCELLED | left(asked.now)))
    due = due.exclude(reservation__in=Reservation.objects.filter(round=None))
    figures = {
        "granted": Count("pk"),
        **{key: Count("pk", filter=fate) for key, fate in FATES.items()},
        **more,
    }
    # By aircraft, which the index is in the order of: a join would have the database sort every flight.
    by_aircraft = list(due.order_by().values("aircraft").annotate(**figures))
    owners, own = dict(Aircraft.objects.values_list("pk", "operator")), defaultdict(list)
    for row in by_aircraft:
        own[owners[row["aircraft"]]].append(dict(row))
    rows = [{"operator": o.code, "name": o.name, **summed(own[o.pk], *figures)} for o in operators]
    return [row | {"not_reported": row["granted"] - sum(row[key] for key in FATES)} for row in rows]


def _idle(asked: Asked) -> list[Row]:
    idling, names = Idling.objects.filter(asked.days), PlaceNames()
    if not asked.viewer.oversees:
        idling = idling.filter(operator=asked.viewer.operator_id)
    sums = idling.values("vertiport", code=F("operator__code"), name=F("operator__name")).annotate(
        sum=Sum("minutes")
    )
    return [
        {
            "operator": row["code"],
            "name": row["name"],
            "vertiport": row["vertiport"],
            "where": names[row["vertiport"]],
            "minutes": row["sum"],
        }
        for row in sums.order_by("-sum", "name", "vertiport")
    ]


def _use_summary(asked: Asked, rows: list[Row]) -> str:
    total = summed(rows, "booked", "flown")
    if not total["booked"]:
        return "No booked flight was due on these days."
    summary = f"{total['flown']:,} of {counted(total['booked'], 'booked flight')} are reported as flown."
    flagged = any(row["flag"] for row in rows)
    if not asked.viewer.oversees:
        return (
            f"{summary} That is {'under' if flagged else 'at least'} the {EXPECTED_USE:.0%} that is expected."
        )
    if not flagged:
        return f"{summary} No operator is under {EXPECTED_USE:.0%}."
    by_flag = {flag: [row["name"] for row in rows if row["flag"] == flag] for flag in (UNDER, UNSURE)}
    return " ".join([summary, *(f"{flag}: {listed(names, 5)}." for flag, names in by_flag.items() if names)])


def _punctuality_summary(rows: list[Row]) -> str:
    total = summed(rows, "granted", "flown", "on_time", "not_reported")
    if not total["granted"]:
        return "No granted flight was due on these days."
    return (
        f"Of {counted(total['granted'], 'granted flight')}, {total['flown']:,} flew, "
        f"{total['on_time']:,} of them on time. Not reported: {total['not_reported']:,}."
    )
