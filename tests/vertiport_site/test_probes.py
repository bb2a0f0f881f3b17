import math
from datetime import timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from auctions.models import Heartbeat, Study
from auctions.services import health, jobs
from auctions.services.rounds import lifecycle
from auctions.tasks.health import clear_sessions, scheduler_heartbeat
from vertiport_site.celery import app

TOKEN = {"Authorization": "Bearer for-metrics"}


@pytest.fixture
def scrape(client, settings):
    settings.VERTIPORT_METRICS_TOKEN = "for-metrics"

    def samples():
        families = text_string_to_metric_families(client.get("/metrics", headers=TOKEN).text)
        return {
            " ".join([sample.name.removeprefix("vertiport_"), *sample.labels.values()]): sample.value
            for family in families
            for sample in family.samples
        }

    return samples


def database_down():
    def refuse(*args):
        raise OperationalError

    return connection.execute_wrapper(refuse)


def test_probes_need_no_login_tls_or_public_host(db, client, settings):
    settings.SECURE_SSL_REDIRECT = True
    response = client.get("/healthz", headers={"Host": "web:8000"})
    assert (response.status_code, response.json()) == (200, {"database": "ok"})
    assert "no-store" in response["Cache-Control"]


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/metrics"])
def test_probes_say_when_the_database_is_down(db, client, scrape, path):
    with database_down():
        response = client.get(path, headers=TOKEN)
    assert (response.status_code, response.json()["database"]) == (503, "down")


def test_pages_and_the_api_ask_for_another_try_when_the_database_is_down(db, client):
    client.raise_request_exception = False
    with database_down():
        page, api = client.get("/"), client.get("/api/v1/rounds/")
    assert (page.status_code, api.status_code, api["Retry-After"]) == (503, 503, "1")
    assert "<html" in page.text
    assert api.json()["code"] == "unavailable"


@pytest.mark.parametrize(
    ("process", "age", "status"), [("clearing", 20, 200), ("clearing", 31, 503), ("background", 0, 503)]
)
def test_ready_needs_a_recent_heartbeat_from_the_clearing_queue(db, client, process, age, status):
    health.beat([process], now=timezone.now() - timedelta(seconds=age))
    assert client.get("/readyz").status_code == status


@pytest.mark.parametrize(("token", "header"), [("", ""), ("", "Bearer "), ("set", ""), ("set", "Bearer sét")])
def test_metrics_are_not_public(world, client_for, settings, token, header):
    settings.VERTIPORT_METRICS_TOKEN = token
    response = client_for(world.administrator).get("/metrics", headers={"Authorization": header})
    assert response.status_code == 401
    assert "vertiport_" not in response.text


def test_clearing_time_runs_from_closing_to_the_result(world, scrape):
    world.wait(seconds=0)
    world.open()
    world.close()
    world.wait(seconds=3)
    world.clear()
    found = scrape()
    assert (found["clearing_seconds_count"], found["clearing_seconds_sum"]) == (1, 3)
    assert [found[f"clearing_seconds_bucket {bound}"] for bound in ("2", "5", "+Inf")] == [0, 1, 1]


def test_a_failure_stays_counted_after_a_retry_succeeds(world, scrape):
    world.open()
    assert scrape()["failed_rounds_total"] == 0
    lifecycle.fail_round(world.close(), "Too slow.", now=world.now)
    lifecycle.retry_round(None, world.round.pk, now=world.now)
    assert world.clear().status == "cleared"
    assert scrape()["failed_rounds_total"] == 1


def test_queue_age_counts_only_what_no_worker_holds(world, scrape):
    with time_machine.travel(world.now, tick=False) as clock:
        world.open()
        round = world.close()
        Study.objects.create(round=round, kind="pricing", asked_by=world.regulator, asked_at=world.now)
        for seconds, claimed, age in ((7, False, 7), (0, True, 0), (11, False, 18)):
            clock.shift(seconds)
            if claimed:
                jobs.claim(round.batches.all(), world.now)
                jobs.claim(Study.objects.all(), world.now)
            found = scrape()
            assert found["queue_age_seconds clearing"] == found["queue_age_seconds background"] == age


def test_a_missing_scheduler_shows(world, scrape):
    with time_machine.travel(world.open().closes_at + timedelta(seconds=9), tick=False) as clock:
        found = scrape()
        assert (found["closing_overdue_seconds"], found["heartbeat_age_seconds scheduler"]) == (9, math.inf)
        scheduler_heartbeat()
        clock.shift(4)
        assert scrape()["heartbeat_age_seconds scheduler"] == 4
    assert Heartbeat.objects.count() == 1


def test_every_scheduled_task_exists():
    app.loader.import_default_modules()
    assert {entry["task"] for entry in app.conf.beat_schedule.values()} <= set(app.tasks)


def test_only_expired_sessions_are_cleared(db):
    for key, days in (("old", -1), ("live", 1)):
        Session.objects.create(session_key=key, expire_date=timezone.now() + timedelta(days=days))
    clear_sessions()
    assert [session.pk for session in Session.objects.all()] == ["live"]
