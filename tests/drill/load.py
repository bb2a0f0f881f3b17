"""Have many clients file menus across the closing moment, and check that none is accepted yet left out."""

import argparse

from tests.deployment.stack import Stack
from tests.drill import harness

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.drill.load", description=__doc__)
    parser.add_argument("--embedded", action="store_true", help="10 clients on SQLite, not 50 on PostgreSQL")
    parser.add_argument("--aircraft", type=int, default=1000, choices=range(100, 2001, 100), metavar="N")
    parser.add_argument("--viewers", type=int, metavar="N", help="instead, time filing with N live maps open")
    parser.add_argument("--seconds", type=int, default=20, help="of each turn with and without them")
    options = parser.parse_args()

    with Stack(embedded=options.embedded) as stack:
        harness.join(stack)
        from tests.drill import rush, watching

        size = {"clients": 10 if options.embedded else 50, "aircraft": options.aircraft}
        if options.viewers:
            watching.run(stack, viewers=options.viewers, seconds=options.seconds, **size)
        else:
            rush.run(stack, **size)
