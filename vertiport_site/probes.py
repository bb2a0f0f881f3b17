"""/healthz, /readyz and /metrics."""

from collections.abc import Callable, Iterator

from celery import current_app
from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from kombu.exceptions import OperationalError
from prometheus_client import CONTENT_TYPE_LATEST, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from auctions.models import Heartbeat
from auctions.selectors import health


@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    return _verdict(database=health.database_answers())


@never_cache
def readyz(request: HttpRequest) -> HttpResponse:
    database = health.database_answers()
    worker = database and health.is_alive(Heartbeat.CLEARING, timezone.now())
    return _verdict(database=database, broker=_broker_answers(), worker=worker)


def _verdict(**parts: bool) -> HttpResponse:
    body = {name: "ok" if sound else "down" for name, sound in parts.items()}
    return JsonResponse(body, status=200 if all(parts.values()) else 503)


def _broker_answers() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except (OperationalError, OSError):
        return False
    return True


@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    token = settings.VERTIPORT_METRICS_TOKEN
    if not token or not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        return HttpResponse(
            "Send VERTIPORT_METRICS_TOKEN as a bearer token.\n",
            status=401,
            headers={"Content-Type": "text/plain", "WWW-Authenticate": "Bearer"},
        )
    try:
        return HttpResponse(generate_latest(MarketCollector()), content_type=CONTENT_TYPE_LATEST)
    except DatabaseError:
        return _verdict(database=False)


class MarketCollector(Collector):
    """Reads every figure from the database, so all web processes agree and a restart resets nothing."""

    def collect(self) -> Iterator[Metric]:
        now = timezone.now()
        counts, seconds = health.clearing_times()
        yield HistogramMetricFamily(
            "vertiport_clearing_seconds",
            "Time from a live round's closing to its result.",
            buckets=[(f"{bound:g}".replace("inf", "+Inf"), count) for bound, count in counts.items()],
            sum_value=seconds,
        )
        yield CounterMetricFamily(
            "vertiport_failed_rounds", "Times that a round has failed.", value=health.failures()
        )
        yield GaugeMetricFamily(
            "vertiport_closing_overdue_seconds",
            "How long the open round has been due to close.",
            value=health.closing_overdue(now),
        )
        yield _gauges(
            "vertiport_queue_age_seconds",
            "Age of the oldest job that no worker holds.",
            "queue",
            health.queue_ages(now),
        )
        yield _gauges(
            "vertiport_heartbeat_age_seconds",
            "Time since a process of this kind was last seen.",
            "process",
            health.heartbeat_ages(now),
        )


def _gauges(name: str, meaning: str, label: str, values: dict[str, float]) -> Metric:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


VIEWS: dict[str, Callable[[HttpRequest], HttpResponse]] = {
    "/healthz": healthz,
    "/readyz": readyz,
    "/metrics": metrics,
}
