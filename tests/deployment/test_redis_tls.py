"""Both clients of Redis, against one of its own that speaks TLS."""

import contextlib
import socket
import subprocess

import pytest
from celery import Celery
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from auctions.api import throttling
from tests.certificates import Certificate
from tests.deployment.stack import free_ports, wait_for
from tests.vertiport_site.loading import settings_for
from vertiport_site import celery

pytestmark = pytest.mark.deployment


@contextlib.contextmanager
def redis_server(certificate):
    """Gives its address, and a client that reaches it by a socket file."""
    (port,), path = free_ports(1), certificate.file.with_name("socket")
    options = (
        f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no --requirepass secret "
        f"--tls-cert-file {certificate.file} --tls-key-file {certificate.file} --unixsocket {path}"
    )
    with subprocess.Popen(["redis-server", "--save", "", *options.split()]) as server:
        try:
            wait_for("Redis", path.exists, 30)
            with Redis(unix_socket_path=str(path), password="secret") as inside:
                inside.config_resetstat()
                yield f"rediss://:secret@127.0.0.1:{port}/0", inside
        finally:
            server.kill()


def broker():
    return Celery(set_as_current=False, changes=celery._broker()).connection_for_write()


def use_broker():
    with broker() as connection:
        connection.ensure_connection(max_retries=0)


def use_throttle():
    throttling._count_in_redis(0, "someone")


@pytest.mark.parametrize("use", [use_broker, use_throttle])
@pytest.mark.parametrize(
    ("name", "query", "trusted"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "?ssl_cert_reqs=CERT_REQUIRED", False),
        ("127.0.0.1", "?ssl_ca_certs={}", True),
        ("127.0.0.1", "?ssl_ca_certs={}&ssl_cert_reqs=CERT_REQUIRED", True),
        ("other.example.org", "?ssl_ca_certs={}", False),
        ("other.example.org", "?ssl_ca_certs={}&ssl_check_hostname=false", True),
        ("other.example.org", "?ssl_cert_reqs=none", True),
        ("other.example.org", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_the_password_goes_only_to_a_server_that_is_trusted(settings, tmp_path, use, name, query, trusted):
    certificate = Certificate(tmp_path, name)
    with redis_server(certificate) as (url, inside):
        given = url + query.format(certificate.authority)
        settings.REDIS_URL = settings_for(tmp_path, REDIS_URL=given)["REDIS_URL"]
        refusal = pytest.raises((OperationalError, RedisError), match="certificate verify failed")
        with contextlib.nullcontext() if trusted else refusal:
            use()
        assert bool({"cmdstat_auth", "cmdstat_hello"} & inside.info("commandstats").keys()) == trusted


def test_the_broker_has_tcp_watch_for_a_host_that_has_gone(settings, tmp_path):
    with redis_server(Certificate(tmp_path)) as (url, _):
        settings.REDIS_URL = f"{url}?ssl_cert_reqs=none"
        with broker() as connection:
            line = connection.default_channel.pool.get_connection()._sock
            assert line.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
            assert line.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == 25_000
