"""The web server, workers and scheduler of the demo, started and stopped together."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

GRACE_SECONDS = 5


def commands(port: int) -> dict[str, list[str]]:
    celery = ["celery", "--quiet", "--app", "vertiport_site"]
    worker = [*celery, "worker", "--pool", "threads", "--concurrency", "2", "--loglevel", "error"]
    web = [
        "--config",
        "python:vertiport_site.web_server",
        "--bind",
        f"127.0.0.1:{port}",
        "--graceful-timeout",
        "1",
    ]
    return {
        "web server": ["gunicorn", *web],
        "clearing worker": [*worker, "--queues", "clearing", "--hostname", "clearing@demo"],
        "background worker": [*worker, "--queues", "background", "--hostname", "background@demo"],
        "scheduler": [*celery, "beat", "--loglevel", "error"],
    }


@contextmanager
def running(port: int, address: str) -> Iterator[dict[str, "subprocess.Popen[bytes]"]]:
    # Whoever starts the demo as root has chosen to, and needs no warning from each worker.
    quiet = "ignore:You're running the worker with superuser privileges"
    environment = {"VERTIPORT_URL": address, "PYTHONWARNINGS": quiet, **os.environ}
    processes: dict[str, subprocess.Popen[bytes]] = {}
    try:
        for name, command in commands(port).items():
            processes[name] = subprocess.Popen([sys.executable, "-m", *command], env=environment)
        yield processes
    finally:
        for process in processes.values():
            process.terminate()
        give_up = time.monotonic() + GRACE_SECONDS
        for process in processes.values():
            try:
                process.wait(max(0, give_up - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()  # a solve that is cut short is taken up again at the next start
                process.wait()
