"""What must hold of the files in docker/ that cannot be run without an engine."""

import re

import pytest

from auctions.services.flights.disruptions import REPAIR_SECONDS, TRIES
from tests.deployment import compose
from vertiport_site.celery import app
from vertiport_site.middleware import MAX_BODY

REQUIRED = re.findall(r"^(\w+)=$", (compose.DOCKER / "env.example").read_text(), re.MULTILINE)
DOCKERFILE = (compose.DOCKER / "Dockerfile").read_text()


@pytest.fixture
def services():
    return compose.services(dict.fromkeys(REQUIRED, "set"), {})


def test_the_example_has_no_secret_that_would_work():
    with pytest.raises(KeyError, match="SECRET_KEY"):
        compose.services({}, {})
    assert {"SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD"} <= set(REQUIRED)


def test_the_image_does_not_run_as_root_and_starts_the_tested_web_server(services):
    assert int(re.findall(r"^USER (\d+)$", DOCKERFILE, re.MULTILINE)[-1]) > 0
    command = re.findall(r'"([^"]+)"', DOCKERFILE.rpartition("\nCMD ")[2])
    assert command == compose.arguments(services["web"]["command"])


def test_only_the_web_server_is_published_and_only_to_this_host(services):
    assert [port for service in services.values() for port in service.get("ports", ())] == [
        "127.0.0.1:8000:8000"
    ]


def test_every_lasting_service_restarts_and_has_a_health_check(services):
    assert [name for name, s in services.items() if not {"restart", "healthcheck"} <= s.keys()] == ["migrate"]


def test_every_queue_has_a_worker(services):
    served = re.findall(r"--queues (\w+)", " ".join(str(service["command"]) for service in services.values()))
    assert sorted(served) == sorted(queue.name for queue in app.conf.task_queues)


def test_the_proxy_lets_through_what_the_server_takes():
    assert f"client_max_body_size {MAX_BODY // 2**20}m;" in (compose.DOCKER / "nginx.conf").read_text()


def test_the_proxy_outwaits_the_slowest_repair():
    # Each try solves once, and once more for a fresh preview. The rest is for locks and the database.
    seconds = re.search(r"proxy_read_timeout (\d+)s;", (compose.DOCKER / "nginx.conf").read_text())[1]
    assert int(seconds) >= 2 * TRIES * REPAIR_SECONDS + 120
