import gc
import os
import subprocess
import sys
from urllib.parse import quote

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client

from auctions.selectors.replay import live
from tests.fog import FogWorld
from tests.world import World


def pytest_collection_finish():
    """Spare the garbage collector the imported modules, which it would otherwise go over again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI provides a browser and servers, so there a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("VERTIPORT_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Nothing may skip here: {report.longrepr}"
    return report


@pytest.fixture
def world(db):
    cache.clear()
    for pictures in live.PICTURES.values():
        pictures.kept = None
    return World()


@pytest.fixture
def foggy(db):
    cache.clear()
    return FogWorld()


@pytest.fixture
def client_for(db):
    def signed_in(user):
        client = Client()
        if user is not None:
            client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def process_environment(transactional_db):
    """Lets another process use this test's database and broker."""
    db = connection.settings_dict
    if connection.vendor == "sqlite":
        url = f"sqlite:///{db['NAME']}"
    else:
        login = f"{quote(db['USER'])}:{quote(db['PASSWORD'])}@" if db["USER"] else ""
        url = f"postgres://{login}{quote(db['HOST'], safe='')}:{db['PORT'] or 5432}/{db['NAME']}"
    return {**os.environ, "DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "vertiport_site.settings"}


@pytest.fixture
def worker(process_environment):
    """A real Celery worker, in its own process."""
    command = [sys.executable, "-m", "celery", "--quiet", "-A", "vertiport_site", "worker", "--pool", "solo"]
    with subprocess.Popen(command, env=process_environment) as process:
        yield process
        process.kill()
