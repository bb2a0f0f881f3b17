"""What a metro round costs around its solves, and how fast the pages are after a long history."""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from unittest.mock import patch

from django.db import connection
from django.test import Client, override_settings
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from auctions.benchmark.history import add_history
from auctions.mechanism import clearing as engine
from auctions.mechanism.case import Case
from auctions.mechanism.case.synthetic import make_case
from auctions.models import Role, Round, User, Vertiport
from auctions.planning.legs import TimedRoute
from auctions.services.accounts import users as accounts
from auctions.services.bidding import menus
from auctions.services.bidding.drafts import Draft
from auctions.services.fleet import registry
from auctions.services.market import configuration
from auctions.services.network import editing
from auctions.services.rounds import clearing, lifecycle

REQUESTS = 7
PAGES = {
    Role.OPERATOR: "/desk/ /desk/aircraft/{aircraft}/menu/ /desk/reservations/ /desk/statement/ /desk/menus/ "
    "/notices/ /rounds/{round}/ /studies/rounds/{round}/explain/ /api/v1/aircraft/ /api/v1/ledger/",
    Role.REGULATOR: "/rounds/ /rounds/{round}/ /replay/ /replay/rounds/{round}/ /answers/ "
    "/api/v1/rounds/ /api/v1/reservations/",
    Role.ADMINISTRATOR: "/administration/ /administration/capacity/ /administration/flights/ "
    "/administration/aircraft/ /administration/log/",
}


@contextmanager
def scratch_database() -> Iterator[None]:
    """An empty database beside the configured one. Its rounds are cleared here, so no task is sent."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vertiport_")))
        real = connection.settings_dict["NAME"]
        scratch = str(folder / "bench.sqlite3") if connection.vendor == "sqlite" else f"bench_{folder.name}"
        connection.settings_dict["TEST"]["NAME"] = scratch
        connection.creation.create_test_db(verbosity=0, serialize=False)
        stack.callback(connection.creation.destroy_test_db, real, verbosity=0)
        stack.enter_context(patch("auctions.services.jobs.current_app"))
        stack.enter_context(override_settings(ALLOWED_HOSTS=["testserver"], SECURE_SSL_REDIRECT=False))
        yield


def clear_one(size: str, past_rounds: int) -> tuple[Round, dict[str, float]]:
    """File and clear a generated round after a history, and return the seconds that each step took."""
    case, now = make_case(size, 1), timezone.now()
    users = build_market(case, now - timedelta(minutes=5 * past_rounds, hours=1))
    add_history(past_rounds, now - timedelta(minutes=30))
    round = lifecycle.open_round(None, now=now)
    seconds = dict.fromkeys(("filing", "snapshot", "solves", "check and storing"), 0.0)

    def timed(step: str, work: Callable[..., Any]) -> Callable[..., Any]:
        def run(*args: Any, **kwargs: Any) -> Any:
            began = time.perf_counter()
            answer = work(*args, **kwargs)
            seconds[step] += time.perf_counter() - began
            return answer

        return run

    for operator, user in users.items():
        timed("filing", menus.file_menus)(user, round.pk, _drafts(case, operator, round), now=now)
    timed("snapshot", lifecycle.close_round)(None, round.pk, now=now)
    with ExitStack() as stack:
        for name in ("clear", "allocate", "solve_counterfactuals", "find"):
            stack.enter_context(patch.object(engine, name, timed("solves", getattr(engine, name))))
        timed("check and storing", clearing.clear_round)(round.pk, clock=lambda: now)
    seconds["check and storing"] -= seconds["solves"]
    round.refresh_from_db()
    if round.status != Round.Status.CLEARED:
        raise RuntimeError(f"The round did not clear. {round.failure}")
    lifecycle.open_round(None, now=now)
    return round, seconds


def page_costs(
    round: Round, pages: Mapping[Role, str] = PAGES
) -> Iterator[tuple[str, str, float, float, int]]:
    """Role, address, the milliseconds of the first request and of the median one, and its queries."""
    for role, addresses in pages.items():
        user, client = User.objects.filter(role=role).earliest("pk"), Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        aircraft = user.operator.fleet.earliest("pk") if user.operator else None
        for pattern in addresses.split():
            address, took = pattern.format(round=round.pk, aircraft=aircraft), []
            for _ in range(REQUESTS):
                began = time.perf_counter()
                with CaptureQueriesContext(connection) as queries:
                    status = client.get(address, headers={"Accept-Encoding": "gzip"}).status_code
                took.append(1000 * (time.perf_counter() - began))
                if status != 200:
                    raise RuntimeError(f"{address} answered {status}.")
            yield role, pattern, took[0], statistics.median(took), len(queries)


def build_market(case: Case, now: datetime) -> dict[str, User]:
    """The case as a live market, with each capacity at its highest. Returns a user for each operator."""
    terms = {"horizon_slots": case.timeline.slots, "congestion_weight": case.congestion_weight}
    configuration.update_market(None, {**terms, "weighting": "by-hand", "clearing_seconds": 300}, now=now)
    places = []
    for port in case.vertiports.values():
        fields = {"name": port.name, "latitude": port.latitude, "longitude": port.longitude}
        for name in ("arrivals", "departures", "stands"):
            fields[name] = max(getattr(port, name).capacity)
        places.append((Vertiport, port.id, fields | {"stand_congestion": port.stands.congestion[0]}))
    editing.save_places(None, places, now=now)
    for role in (Role.REGULATOR, Role.ADMINISTRATOR):
        accounts.save_user(None, None, {"username": role, "role": role}, now=now)
    users = {}
    for code, entry in case.operators.items():
        operator = accounts.save_operator(None, code, {"name": entry.name, "weight": entry.weight}, now=now)
        own = [registry.NewAircraft(a.id, a.origin) for a in case.aircraft.values() if a.operator == code]
        registry.add_aircraft(None, operator, own, now=now)
        account = {"username": code, "role": Role.OPERATOR, "operator": operator}
        users[code] = accounts.save_user(None, None, account, now=now)
    return users


def _drafts(case: Case, operator: str, round: Round) -> list[Draft]:
    return [
        Draft(
            aircraft.id,
            tuple(
                TimedRoute(route.bid, tuple(map(round.grid.timed, route.legs))) for route in aircraft.routes
            ),
            aircraft.stay_value,
        )
        for aircraft in case.aircraft.values()
        if aircraft.operator == operator
    ]
