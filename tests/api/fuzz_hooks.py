"""Loaded by Schemathesis. Random names would all be refused as unknown, so most are swapped for real ones."""

import json
import os
import random

import schemathesis

PLAN = json.loads(os.environ["FUZZ_PLAN"])
DRAW = random.Random(os.environ.get("FUZZ_SEED", "1"))


def realistic(value, name=None):
    if isinstance(value, dict):
        return {key: realistic(inner, key) for key, inner in value.items()}
    if isinstance(value, list):
        return [realistic(inner, name) for inner in value]
    if value is not None and name in PLAN["values"] and DRAW.random() < 0.9:
        return DRAW.choice(PLAN["values"][name])
    return value


@schemathesis.hook
def before_call(context, case, kwargs):
    if case.meta.generation.mode.is_positive and case.meta.phase.name != "stateful":
        case.path_parameters, case.query = realistic(case.path_parameters), realistic(case.query)
        if isinstance(case.body, dict):
            case.body = realistic(case.body)
    for name, own in PLAN["spared"].items():  # or the run would lock itself out
        if str((case.path_parameters or {}).get(name)) == str(own):
            case.path_parameters = {**case.path_parameters, name: own + 1000}


@schemathesis.check
def keeps_bids_sealed(context, response, case):
    for amount in PLAN["sealed"]:
        assert amount.encode() not in response.content, "A rival's bid is in the answer."
