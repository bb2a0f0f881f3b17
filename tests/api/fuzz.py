"""Runs Schemathesis against a live server, as each role: `pytest tests/api/fuzz.py`.

The default test command leaves it out. FUZZ_EXAMPLES makes it longer and adds the boundary cases and
chained calls; FUZZ_SEED makes it different.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from auctions.api.reference import document
from auctions.models import Flight
from auctions.services.accounts.tokens import create_token
from auctions.services.network import editing
from auctions.services.studies import running

RIVALS_BID = "7391.57"
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,"
    "negative_data_rejection,unsupported_method,ignored_auth,keeps_bids_sealed"
)


def known_values(world):
    """By field name: what exists in a market with one cleared round and one open one."""
    world.open()
    world.bid(world.owner, "A1", 120)
    world.bid(world.owner, "A2", 15, "ROOF")
    world.bid(world.rival, "B2", RIVALS_BID, "ROOF", 3, 4)
    first = world.clear()
    study = running.ask(world.regulator, first.pk, "first-come", {}, now=world.now)
    fields = {"name": "Noise", "window_minutes": 30, "maximum": 50}
    limit = editing.save_limit(None, None, [world.quay], fields, now=world.now)
    fields = {
        "vertiport": world.roof,
        "stands": 3,
        "daily_from": "01:00",
        "daily_until": "02:00",
        "reason": "Night",
    }
    rule = editing.add_rule(None, fields, now=world.now)
    second = world.open()
    world.bid(world.owner, "A2", 30, "PIER", 8, 9)
    world.bid(world.rival, "B1", RIVALS_BID)
    flights, places, fleet = Flight.objects.all(), ["PIER", "QUAY", "ROOF"], ["A1", "A2", "B1"]
    times = [second.grid.time(slot).isoformat() for slot in range(4, second.slots)]
    return {
        "round_id": [first.pk, second.pk],
        "reservation_id": [flight.reservation_id for flight in flights],
        "flight_id": [flight.pk for flight in flights],
        "study_id": [study.pk],
        "limit_id": [limit.pk],
        "rule_id": [rule.pk],
        "user_id": [world.teammate.pk],
        "code": [*places, "NARROWS", "ALTO"],
        "operator": ["ALTO", "BREEZE"],
        "sector": ["NARROWS"],
        "decision": ["efficiency", "congestion", "random"],
        "day": [first.starts_at.astimezone(first.zone).date().isoformat()],
        "page": [1],
        **dict.fromkeys(["registration", "aircraft"], fleet),
        **dict.fromkeys(
            ["vertiport", "vertiports", "destination", "origin", "base", "place", "places"], places
        ),
        **dict.fromkeys(
            ["departs_at", "arrives_at", "starts_at", "ends_at", "enters_at", "leaves_at"], times
        ),
    }


@pytest.mark.parametrize("who", ["owner", "regulator", "administrator"])
def test_schemathesis_finds_no_fault(who, world, live_server, tmp_path):
    user = getattr(world, who)
    token, secret = create_token(user, "fuzz", now=world.now, second_factor=True)  # it may set the rule
    examples = os.environ.get("FUZZ_EXAMPLES")
    plan = {
        "values": known_values(world),
        "spared": {"user_id": user.pk, "token_id": token.pk},
        "sealed": [RIVALS_BID] if user.is_operator else [],
    }
    # The short run tries each operation once: as the first role that may use it.
    chosen = [
        operation["operationId"]
        for methods in document()["paths"].values()
        for operation in methods.values()
        if user.role in operation["x-roles"][: None if examples else 1]
    ]
    run = subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema/"),
            *("--header", f"Authorization: Bearer {secret}", "--checks", CHECKS),
            *("--include-operation-id-regex", f"^({'|'.join(chosen)})$"),
            *("--phases", "coverage,fuzzing,stateful" if examples else "fuzzing"),
            *("--max-examples", examples or "3", "--seed", os.environ.get("FUZZ_SEED", "1")),
            *("--suppress-health-check", "all", "--no-shrink", "--generation-database", "none"),
        ],
        cwd=tmp_path,
        env=os.environ
        | {
            "SCHEMATHESIS_HOOKS": str(Path(__file__).with_name("fuzz_hooks.py")),
            "FUZZ_PLAN": json.dumps(plan),
        },
    )
    assert run.returncode == 0
