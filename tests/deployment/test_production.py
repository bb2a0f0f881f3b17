"""The compose file's commands and settings, run against PostgreSQL and Redis of their own."""

import json
import random
import re
from datetime import timedelta

import psycopg
import pytest
from django.utils import timezone

from tests.deployment import compose
from tests.deployment.stack import HOST, SERVERS, Stack, wait_for
from tests.deployment.visitor import Visitor
from tests.drill.clients import Bidder

pytestmark = pytest.mark.deployment

PASSWORD = "the first administrator's"
SEED = """
import json
from tests.drill import market
codes, fleets = market.build(vertiports=2, operators=2, aircraft=12, pads=1, horizon_slots=120)
print(json.dumps([codes, [market.token(operator) for operator in fleets]]))
"""


@pytest.fixture(scope="module")
def stack():
    with Stack(CLEARING_WORKERS="1", BACKGROUND_WORKERS="1") as stack:
        stack.prepare()
        stack.start(*SERVERS)
        stack.wait_until_ready()
        yield stack


@pytest.fixture(scope="module")
def administrator(stack):
    account = ("--no-input", "--username", "first", "--email", "first@example.org")
    stack.run("vertiport", "createsuperuser", *account, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    visitor = Visitor(stack.url, stack.browser())
    assert visitor.sign_in("first", PASSWORD).status_code == 302
    return visitor


@pytest.fixture(scope="module")
def bidders(stack):
    printed = stack.run("vertiport", "shell", "--no-imports", "-c", SEED).stdout
    vertiports, tokens = json.loads(printed)
    return [Bidder(stack, token, vertiports, random.Random(n)) for n, token in enumerate(tokens)]


def database(stack):
    return psycopg.connect(stack.environment("web")["DATABASE_URL"], autocommit=True)


def contested_round(administrator, bidders):
    """An open round in which both operators want the same take-off."""
    round = administrator.api("POST", "rounds/", closes_at=str(timezone.now() + timedelta(minutes=10)))
    for bidder in bidders:
        plane = next(p for p in bidder.fleet() if p["vertiport"] == "V0" and not p["lands_at"])
        assert bidder.file(round, plane, [10 * round["id"]]).acknowledged
    return f"rounds/{round['id']}/"


def cleared(administrator, path):
    return wait_for(path, lambda: (round := administrator.api("GET", path))["status"] == "cleared" and round)


def from_the_manual(stack, program):
    """Run the command that docs/deployment.md gives for one of PostgreSQL's programs."""
    manual = (compose.ROOT / "docs/deployment.md").read_text()
    stack.in_postgres(re.search(rf"docker compose exec -T postgres ({program} .*)", manual)[1])


def test_it_passes_the_deployment_checks(stack):
    stack.run("vertiport", "check", "--deploy", "--database", "default", "--fail-level", "WARNING")


def test_the_first_administrator_gets_a_desk_behind_secure_headers(administrator):
    desk = administrator.get("/administration/")
    assert desk.status_code == 200
    assert "max-age=31536000" in desk.headers["Strict-Transport-Security"]
    assert "default-src 'self'" in desk.headers["Content-Security-Policy"]
    cookies = {cookie.name: cookie for cookie in administrator.session.cookies}
    assert all(cookies[name].secure for name in ("csrftoken", "sessionid"))
    assert cookies["sessionid"].has_nonstandard_attr("HttpOnly")


def test_plain_http_is_redirected_and_other_hosts_are_refused(stack):
    def get(**headers):
        return stack.browser().get(f"{stack.url}/rounds/", headers=headers, allow_redirects=False)

    assert get(**{"X-Forwarded-Proto": "http"}).headers["Location"] == f"https://{HOST}/rounds/"
    assert get(Host="other.example.org").status_code == 400


def test_the_cache_is_shared_by_separate_containers(stack):
    add = "from django.core.cache import cache; print(cache.add('once', 1))"
    answers = [
        stack.run(
            "vertiport", "shell", "--no-imports", "-c", add, VERTIPORT_DATA_DIR=str(stack.folder / name)
        )
        for name in ("one", "two")
    ]
    assert [answer.stdout.strip() for answer in answers] == ["True", "False"]


def test_a_worker_is_alive_while_a_round_holds_up_its_only_process(stack, administrator, bidders):
    path = contested_round(administrator, bidders)
    with database(stack) as holder, database(stack) as watcher:

        def last_beat():
            return watcher.execute(
                "SELECT seen_at FROM auctions_heartbeat WHERE process = 'clearing'"
            ).fetchone()

        holder.execute("BEGIN; LOCK auctions_outcome IN SHARE MODE")
        administrator.api("POST", path + "close/")
        wait_for("the worker", lambda: watcher.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount)
        before = last_beat()
        wait_for("a heartbeat", lambda: last_beat() > before, 20)
        assert stack.status("/readyz") == 200
    assert cleared(administrator, path)["flights"] == 1
    metrics = stack.browser(stack.secrets["VERTIPORT_METRICS_TOKEN"]).get(f"{stack.url}/metrics").text
    assert re.search(r"^vertiport_clearing_seconds_count [1-9]", metrics, re.MULTILINE)


def test_every_health_check_passes_and_a_stopped_worker_fails_its_own(stack):
    for name in (*SERVERS, "postgres", "redis"):
        wait_for(f"{name} to be healthy", lambda name=name: stack.is_healthy(name), 30)
    assert stack.stop("background") == [0]
    stack.run("touch", "-d", "31 seconds ago", stack.folder / "background/heartbeat")
    assert not stack.is_healthy("background")
    assert stack.is_healthy("clearing")
    stack.start("background")
    wait_for("the worker to be healthy again", lambda: stack.is_healthy("background"))


def test_a_backup_restores_the_market_and_its_chain_goes_on(stack, administrator, bidders):
    def state():
        paths = ("rounds/", "ledger/", "reservations/", first + "record/")
        return [administrator.api("GET", path) for path in paths]

    first = contested_round(administrator, bidders)
    administrator.api("POST", first + "close/")
    head = cleared(administrator, first)["digest"]
    second = contested_round(administrator, bidders)
    backed_up = state()
    from_the_manual(stack, "pg_dump")
    administrator.api("POST", second + "cancel/")
    assert state() != backed_up

    assert stack.stop(*SERVERS) == [0] * len(SERVERS)
    for program in ("dropdb", "createdb"):
        from_the_manual(stack, program)
    assert "vertiport migrate" in refusal(stack, "web")
    from_the_manual(stack, "pg_restore")
    stack.run(*compose.arguments(stack.services["migrate"]["command"]))
    stack.start(*SERVERS)
    stack.wait_until_ready()

    assert state() == backed_up
    administrator.api("POST", second + "close/")
    assert cleared(administrator, second)["previous_digest"] == head
    record = administrator.api("GET", second + "record/")
    assert sorted(record["receipts"]) == sorted(bidder.filings[-1].receipt for bidder in bidders)


def refusal(stack, service):
    done = stack.run(*compose.arguments(stack.services[service]["command"]), check=False)
    assert done.returncode != 0
    return done.stderr


@pytest.mark.parametrize("service", ["migrate", "web", "clearing", "scheduler"])
def test_nothing_starts_on_a_database_that_holds_the_demo(stack, administrator, service):
    with database(stack) as connection:
        connection.execute("UPDATE auctions_user SET username = 'demo-first' WHERE username = 'first'")
        try:
            assert "holds the demo" in refusal(stack, service)
        finally:
            connection.execute("UPDATE auctions_user SET username = 'first' WHERE username = 'demo-first'")


def test_the_death_of_a_pool_process_is_logged_as_json(stack):
    wait_for("the pool", lambda: stack.is_healthy("background"))
    stack.family("background")[-1].kill()
    entry = wait_for(
        "a log line", lambda: next((e for e in stack.log_entries() if "SIGKILL" in e["message"]), None), 30
    )
    assert entry.get("logger") == "multiprocessing"


def test_the_logs_are_json_and_hold_no_secret_even_after_a_database_error(stack, administrator, bidders):
    round = administrator.api("POST", "rounds/")
    with database(stack) as connection:
        connection.execute("ALTER TABLE auctions_route ADD CONSTRAINT broken CHECK (false) NOT VALID")
        filing = bidders[0].file(round, bidders[0].fleet()[-1], [100])
        connection.execute("ALTER TABLE auctions_route DROP CONSTRAINT broken")
    administrator.api("POST", f"rounds/{round['id']}/cancel/")
    assert filing.status == 500
    errors = {entry["error"]: entry["message"] for entry in stack.log_entries() if "error" in entry}
    errors.pop("django.core.exceptions.DisallowedHost", None)  # another test's doing
    assert errors.keys() == {"django.db.utils.IntegrityError"}, errors
    everything = "".join(stack.logs().values())
    assert 'violates check constraint "broken"' in everything
    secrets = (str(filing.bids[0]), bidders[0].token, PASSWORD, *stack.secrets.values())
    assert [secret for secret in secrets if secret in everything] == []
