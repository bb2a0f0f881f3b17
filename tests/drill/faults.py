"""Things that go wrong. Each returns what it did, and leaves what it killed to be started again."""

import contextlib
import signal
import time
from collections import Counter

import psycopg
import redis
from django.db import connection

from auctions.models import Batch, Disruption, Flight, Route
from auctions.selectors import health
from auctions.selectors.market.terms import get_market
from auctions.selectors.rounds.lookup import pending_round
from auctions.services.jobs import LEASE
from tests.deployment.stack import wait_for
from tests.drill import market

# A table that each kind of transaction writes to late, when it has already written to others.
HALF_DONE = {"filing": Route, "closing or claiming": Batch, "publishing": Flight, "disrupting": Disruption}
# Disruptions write to flights too, and a publication may disrupt.
DOER = {"publishing": "clearing", "disrupting": "web"}
SILENCE = 9
WAITING = """
    SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE NOT granted AND relation = %s::regclass
"""


class Faults:
    def __init__(self, stack, chance):
        self.stack, self.chance = stack, chance
        self.names = list(stack.processes)
        self.addresses = stack.environment("web")
        self.kills = Counter()
        self.caught = Counter()
        self.others = Counter()
        self.silences = []
        """What a request got while PostgreSQL was frozen, and after how many seconds."""

    def deck(self, *, short):
        """Every fault once, shuffled. The short form saves time where two faults overlap."""
        cards = [
            *((self.kill, name) for name in ("background", "scheduler", "postgres")),
            (self.outlast_deadline,),
            *((self.ambush, moment) for moment in HALF_DONE),
            (self.kill_child, self.chance.choice(["web", "clearing", "postgres"])),
            (self.empty_redis,),
        ]
        if short:  # the ambushes kill the web server, and the drill begins by killing Redis
            cards.append((self.freeze_servers, "postgres", "redis"))
        else:
            cards += [(self.kill, "web"), (self.kill, "redis"), (self.freeze,)]
            cards += [(self.freeze_servers, "postgres"), (self.freeze_servers, "redis")]
        self.chance.shuffle(cards)
        return cards

    def restore(self):
        self.stack.start(*(name for name in self.names if name not in self.stack.processes))
        self.stack.revive()

    def _copy_of(self, service):
        return self.chance.choice([name for name in self.names if name.partition("-")[0] == service])

    def _kill(self, name):
        self.stack.kill(name)
        self.kills[name.partition("-")[0]] += 1
        return f"killed {name}"

    def kill(self, service):
        return self._kill(self._copy_of(service))

    def kill_child(self, service):
        """As the kernel does when memory runs out."""
        name = self._copy_of(service)
        if not (children := self.stack.family(name)[1:]):
            return self._kill(name)
        self.stack.send(signal.SIGKILL, [self.chance.choice(children)])
        self.kills[service] += 1
        return f"killed one process of {name}"

    def outlast_deadline(self):
        """Kill every clearing worker, and keep them dead until a round has failed."""
        connection.close()  # PostgreSQL may have been killed since it was opened
        failures, usual = health.failures(), get_market().clearing_seconds
        market.set_terms(clearing_seconds=5)
        if unhurried := pending_round():
            wait_for(
                "the round with the usual deadline",
                lambda: self.stack.revive() or pending_round() != unhurried,
            )
        for name in ("clearing", "clearing-2"):
            self._kill(name)
        wait_for("a round to fail", lambda: self.stack.revive() or health.failures() > failures)
        market.set_terms(clearing_seconds=usual)
        return "killed both clearing workers until a round failed"

    def ambush(self, moment):
        """Chance seldom hits a transaction, so hold one up halfway, and kill its process or PostgreSQL."""
        with self._caught(moment, among=DOER.get(moment, "")) as name:
            if name is None:
                return f"caught nobody {moment}"
            self.caught[moment] += 1
            victim = name if self.chance.random() < 0.75 else "postgres"
            return f"{self._kill(victim)} while {name} was {moment}"

    def freeze(self):
        """A worker stands still until its lease has lapsed, and then carries on as if it held it."""
        with self._caught("closing or claiming", among="clearing") as name:
            frozen = self.stack.family(name) if name else []
            self.stack.send(signal.SIGSTOP, frozen)
        if not frozen:
            return "caught no worker to freeze"
        time.sleep(LEASE.total_seconds() + 6)
        self.stack.send(signal.SIGCONT, frozen)
        self.others["workers frozen past their lease"] += 1
        return f"froze {name} for longer than its lease"

    def freeze_servers(self, *names):
        """For longer than their clients wait. Nothing is restarted afterwards."""
        for name in names:
            wait_for(name, lambda name=name: self.stack.revive() or self.stack.is_healthy(name))
        with self.stack.frozen(*names):
            began = time.monotonic()
            if "postgres" in names:
                self.silences.append((self.stack.status("/api/v1/rounds/"), time.monotonic() - began))
            time.sleep(max(0, began + SILENCE - time.monotonic()))
        self.others.update(f"freezes of {name}" for name in names)
        return f"froze {' and '.join(names)} for {time.monotonic() - began:.0f} s"

    @contextlib.contextmanager
    def _caught(self, moment, among=""):
        """Lock a table, and give the name of the first service that waits to write to it."""
        table, url = HALF_DONE[moment]._meta.db_table, self.addresses["DATABASE_URL"]
        with contextlib.ExitStack() as held:
            holder, watcher = (
                held.enter_context(contextlib.closing(psycopg.connect(url, autocommit=True)))
                for _ in range(2)
            )

            def waiter():
                names = [name for (name,) in watcher.execute(WAITING, [table])]
                if names and not names[0].startswith(among):
                    holder.execute(f"ROLLBACK; BEGIN; LOCK {table} IN SHARE MODE")
                    return None
                return next((name for name in names if name in self.stack.processes), None)

            holder.execute(f"BEGIN; LOCK {table} IN SHARE MODE")
            try:
                name = wait_for("a transaction", waiter, 40)
            except TimeoutError:
                name = None
            yield name

    def empty_redis(self):
        wait_for("Redis", lambda: self.stack.is_healthy("redis"))
        with redis.Redis.from_url(self.addresses["REDIS_URL"]) as client:
            client.flushall()
        self.others["times Redis was emptied"] += 1
        return "emptied Redis"
