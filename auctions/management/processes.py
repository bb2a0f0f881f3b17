"""The web server, workers and scheduler, started, kept alive and stopped together."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.conf import settings

from vertiport_site import environment as env

GRACE_SECONDS = 5
PRODUCTION_GRACE_SECONDS = 25
LONGEST_PAUSE_SECONDS = 30
STEADY_AFTER_SECONDS = 60


def commands(port: int) -> dict[str, list[str]]:
    celery = ["celery", "--quiet", "--app", "vertiport_site"]
    web = ["gunicorn", "--config", "python:vertiport_site.web_server", "--bind", f"127.0.0.1:{port}"]

    def worker(queue: str) -> list[str]:
        # Threads start faster and take less memory, but share one core.
        pool = "prefork" if settings.PRODUCTION else "threads"
        count = env.count(f"{queue.upper()}_WORKERS", 2, least=1)
        options = (
            f"--queues {queue} --hostname {queue}@%h --pool {pool} --concurrency {count} --loglevel error"
        )
        return [*celery, "worker", "--without-gossip", "--without-mingle", *options.split()]

    return {
        "web server": web if settings.PRODUCTION else [*web, "--graceful-timeout", "1"],
        "clearing worker": worker("clearing"),
        "background worker": worker("background"),
        "scheduler": [*celery, "beat", "--loglevel", "error"],
    }


class Processes(dict[str, "subprocess.Popen[bytes]"]):
    """By name."""

    def __init__(self, commands: Mapping[str, list[str]], environment: Mapping[str, str]) -> None:
        self.commands, self.environment = commands, environment
        self.started_at: dict[str, float] = {}
        self.pause: dict[str, float] = {}
        self.due_at: dict[str, float] = {}

    def start(self, name: str, now: float) -> None:
        self[name] = subprocess.Popen([sys.executable, "-m", *self.commands[name]], env=self.environment)
        self.started_at[name] = now

    def revive(self, now: float) -> Iterator[str]:
        """Start again those that have died, and say so. One that keeps dying waits longer each time."""
        for name, process in list(self.items()):
            if process.poll() is not None and name not in self.due_at:
                steady = now - self.started_at[name] >= STEADY_AFTER_SECONDS
                self.pause[name] = 1 if steady else min(2 * self.pause.get(name, 0.5), LONGEST_PAUSE_SECONDS)
                self.due_at[name] = now + self.pause[name]
                yield f"{self.last_words(name)} It starts again in {self.pause[name]:.0f} s."
            elif self.due_at.get(name, float("inf")) <= now:
                del self.due_at[name]
                self.start(name, now)

    def last_words(self, name: str) -> str:
        return f"The {name} stopped with status {self[name].returncode}."

    def stop(self) -> None:
        for process in self.values():
            process.terminate()
        give_up = time.monotonic() + (PRODUCTION_GRACE_SECONDS if settings.PRODUCTION else GRACE_SECONDS)
        for process in self.values():
            try:
                process.wait(max(0, give_up - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()  # a solve that is cut short is taken up again at the next start
                process.wait()


@contextmanager
def running(port: int, address: str) -> Iterator[Processes]:
    # Whoever starts the market as root has chosen to, and needs no warning from each worker.
    quiet = "ignore:You're running the worker with superuser privileges"
    processes = Processes(commands(port), {"PYTHONWARNINGS": quiet, **os.environ, "VERTIPORT_URL": address})
    try:
        for name in processes.commands:
            processes.start(name, time.monotonic())
        yield processes
    finally:
        processes.stop()
