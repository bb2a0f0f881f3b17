"""What making menus from trips adds to a closing, with 1,000 aircraft and 10,000 trips a day."""

import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any
from unittest.mock import patch

from django.utils import timezone

from auctions.benchmark.market import build_market
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Case, Operator
from auctions.mechanism.case.geometry import distance_km
from auctions.mechanism.case.result import Status
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Aircraft, AircraftType, Round, Route, Sector, Trip, Vertiport
from auctions.models.trips import due
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.lock import market_lock
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import lifecycle, publishing
from auctions.services.trips.timetable_sheets import change_timetables

PAGES = (
    "/desk/",
    "/desk/?show=granted",
    "/desk/?sort=-worth",
    "/desk/?q=Oakland",
    "/api/v1/trips/",
    "/api/v1/trips/?state=waiting",
)
FLIGHTS_A_DAY = 10
"""Of each aircraft: five times out and back, over sixteen hours."""
EVERY_MINUTES = 192
STRAY_SHARE = 0.1
"""Of the shuttles, which start where their aircraft is not, and may fetch one."""


@dataclass(frozen=True, slots=True)
class Closing:
    round: Round
    due: int
    menus: int
    routes: int
    seconds: float
    """Of making and filing the menus."""
    whole: float
    """Of the whole closing, with the snapshot."""


def closings(size: str, operators: int, horizon_slots: int, rounds: int) -> Iterator[Closing]:
    """Enter every timetable at once, and then close rounds. The first finds the whole fleet idle.

    The rounds are granted first come, first served, since their solves are not what is measured.
    """
    now = timezone.now()
    _build(_owned_by(make_case(size, 1), operators), horizon_slots, now)
    for _ in range(rounds):
        round = lifecycle.open_round(None, now=now)
        now, count = round.closes_at, Trip.objects.open().filter(due(round, get_market().cadence)).count()
        round, seconds, whole = _timed_closing(round)
        routes = Route.objects.filter(menu__round=round).count()
        result = replace(first_come(unsealed_case(round)), status=Status.UNPROVEN)
        with market_lock() as market:
            publishing.publish(None, market, round, result, now=now)
        yield Closing(round, count, round.menus.count(), routes, seconds, whole)
    lifecycle.open_round(None, now=now)


def _timed_closing(round: Round) -> tuple[Round, float, float]:
    """All that comes before the snapshot is the trips' doing."""
    real, marks = lifecycle._with_menus, [time.perf_counter()]

    def noting(round: Round) -> Case:
        marks.append(time.perf_counter())
        return real(round)

    with patch.object(lifecycle, "_with_menus", noting):
        round = lifecycle.close_round(None, round.pk, now=round.closes_at)
    return round, marks[1] - marks[0], time.perf_counter() - marks[0]


def _owned_by(case: Case, operators: int) -> Case:
    codes = [f"OP{number}" for number in range(1, operators + 1)]
    fleet = enumerate(case.aircraft.values())
    return replace(
        case,
        operators={code: Operator(code, code) for code in codes},
        aircraft={each.id: replace(each, operator=codes[n % operators]) for n, each in fleet},
    )


def _build(case: Case, horizon_slots: int, now: datetime) -> None:
    """With every rule that costs planning time: types, sectors with a radius, and rolling limits."""
    users, rng = build_market(case, now), random.Random(0)
    configuration.update_market(None, {"horizon_slots": horizon_slots}, now=now)
    figures = {"cruise_speed": 200, "top_speed": 260, "range_km": 160, "recharge_minutes": 40}
    Aircraft.objects.update(type=AircraftType.objects.create(code="BENCH", name="Bench", **figures))
    vertiports = list(Vertiport.objects.order_by("code"))
    for number, port in enumerate(vertiports[::5]):
        limit = {"name": f"Limit {number}", "window_minutes": 15, "maximum": 20}
        editing.save_limit(None, None, [port], limit, now=now)
        where = {"latitude": port.latitude + 0.05, "longitude": port.longitude, "radius_km": 3}
        editing.save_place(
            None, Sector, f"S{number}", {"name": f"S{number}", "traffic": 12, **where}, now=now
        )
    near = {port.code: sorted(vertiports, key=lambda v: distance_km(port, v))[1:11] for port in vertiports}
    for code, user in users.items():
        rows = {}
        for aircraft in (each for each in case.aircraft.values() if each.operator == code):
            stray = aircraft.origin is None or rng.random() < STRAY_SHARE
            here = rng.choice(vertiports).code if stray else aircraft.origin or ""
            ends = here, rng.choice(near[here]).code
            first = now + timedelta(minutes=20 + rng.randrange(EVERY_MINUTES // 2))
            for way, (origin, destination) in enumerate((ends, ends[::-1])):
                leaves = first + way * timedelta(minutes=EVERY_MINUTES // 2)
                rows[f"{aircraft.id}/{way}"] = _shuttle(leaves) | {
                    "reference": f"{aircraft.id}/{way}",
                    "origin": origin,
                    "destination": destination,
                    "bid": rng.randint(80, 400),
                    "may_fetch": stray,
                }
        change_timetables(user, rows, now=now)


def _shuttle(first: datetime) -> dict[str, Any]:
    last = first + (FLIGHTS_A_DAY // 2 - 1) * timedelta(minutes=EVERY_MINUTES)
    return {
        "first_departure": f"{first.astimezone(UTC):%H:%M}",
        "last_departure": f"{last.astimezone(UTC):%H:%M}",
        "every_minutes": EVERY_MINUTES,
    }
