"""Kill a running market's processes at random, and check that it kept its word."""

import argparse
import math
import random

from tests.deployment.stack import Stack
from tests.drill import harness

parser = argparse.ArgumentParser(prog="python -m tests.drill", description=__doc__)
parser.add_argument("--short", action="store_true", help="each kind of fault once, in place of 60 kills")
parser.add_argument("--minutes", type=float, default=math.inf, help="after which it repeats no fault")
parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="of the faults' order")
options = parser.parse_args()

harness.say(f"Seed {options.seed}")
with Stack(
    VERTIPORT_LARGE_ROUND="12",
    VERTIPORT_BATCHES="3",
    VERTIPORT_API_RATE="100000",
    VERTIPORT_DATABASE_TIMEOUT="8",
) as stack:
    harness.join(stack)
    from tests.drill import drill

    drill.run(
        stack,
        kills=1 if options.short else 60,
        seed=options.seed,
        short=options.short,
        minutes=options.minutes,
    )
