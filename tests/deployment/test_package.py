"""Installs the package away from the checkout. It serves a market in Paris, and the demo."""

import html
import os
import re
import shutil
import subprocess
import sys
from urllib.parse import urljoin, urlsplit

import pytest
import requests
from django.urls import Resolver404, resolve

from tests.browser.chromium import chromium, visits
from tests.deployment import paris
from tests.deployment.compose import ROOT
from tests.deployment.stack import served, wait_for
from tests.deployment.visitor import Visitor

pytestmark = pytest.mark.deployment

PACKAGES = ("auctions", "frontend", "vertiport_site")
LEFT_OUT = ("PYTHONPATH", "DJANGO_", "VERTIPORT_", "DATABASE_URL", "REDIS_")
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(LEFT_OUT)}


def run(*command, cwd, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **{"env": ENVIRONMENT, **options})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of only those files that .dockerignore lets into the image's build."""
    folder = tmp_path_factory.mktemp("source")
    for name in re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for step in (["init"], ["add", "."], ["commit", "--message", "Source"]):
        run("git", *author, *step, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """Of a new virtual environment. It gets only the dependencies that the package declares."""
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder, cwd=folder)
    yield folder / "bin"
    shutil.rmtree(folder)


@pytest.fixture
def vertiport(request, source, programs, tmp_path):
    target = f"git+{source.as_uri()}"
    if request.param == "wheel":
        run(programs / "pip", "wheel", "--no-deps", source, cwd=tmp_path)
        (target,) = tmp_path.glob("*.whl")
    run(programs / "pip", "install", "--no-compile", target, cwd=tmp_path)
    (installed,) = programs.parent.glob("lib/*/site-packages")
    files = run("git", "ls-files", *PACKAGES, cwd=source).splitlines()
    assert [name for name in files if not (installed / name).exists()] == []
    yield programs / "vertiport"
    run(programs / "pip", "uninstall", "--yes", "vertiport-exchange", cwd=tmp_path)


@pytest.mark.parametrize("vertiport", ["wheel"], indirect=True)
def test_one_command_leads_from_an_empty_folder_to_a_cleared_round_over_paris(vertiport, tmp_path):
    (home := tmp_path / "home").mkdir()
    with (
        served([vertiport, "serve"], home, ENVIRONMENT | {"HOME": str(home)}) as (port, welcome),
        chromium() as browser,
        visits(browser, f"http://127.0.0.1:{port}") as visit,
    ):
        paris.start_a_market(visit, re.search(r"http\S+/start/\S+", welcome)[0])


@pytest.mark.parametrize("vertiport", ["git"], indirect=True)
def test_the_installed_demo_serves_every_page_and_clears_a_round(vertiport, tmp_path):
    environment = ENVIRONMENT | {"HOME": str(tmp_path)}
    with served([vertiport, "demo"], tmp_path, environment) as (port, welcome):
        logins = re.findall(r"(\w+) +(demo-\w+) +(\S+)", welcome)
        assert len(logins) == 3, welcome
        visitors = {role: _signed_in(port, name, password) for role, name, password in logins}
        round = _clear_a_round(visitors["administrator"])
        seen = set().union(*map(_crawl, visitors.values()))
    assert {"desk:menu", "rounds:detail", "replay:offline", "studies:round", "api:docs"} <= seen
    assert any(name.endswith("plotly.min.js") for name in seen)
    assert (tmp_path / ".vertiport/market.sqlite3").exists()
    record = run(vertiport, "export_round", str(round), cwd=tmp_path, env=environment)
    run(vertiport, "verify_round", "-", cwd=tmp_path, env=environment, input=record)


def _signed_in(port, username, password):
    session = requests.Session()
    session.trust_env = False
    visitor = Visitor(f"http://127.0.0.1:{port}", session)
    assert visitor.sign_in(username, password).status_code == 302
    return visitor


def _clear_a_round(administrator):
    """Close the open round, unless the scheduler is first, and wait for the demo's worker."""
    (round,) = wait_for("a round", lambda: administrator.api("GET", "rounds/?status=open")["results"])
    path = f"rounds/{round['id']}/"

    def cleared():
        administrator.send("POST", f"/api/v1/{path}close/")
        return administrator.api("GET", path)["status"] == "cleared"

    wait_for("the round to clear", cleared)
    return round["id"]


def _crawl(visitor):
    """Follow the links to two pages of each route, and to every static file. Returns what was reached."""
    waiting, queued, reached = ["/"], {"/"}, {}
    while waiting:
        path = waiting.pop(0)
        name = _route(path)
        if reached.setdefault(name, 0) >= 2:
            continue
        reached[name] += 1
        response = visitor.get(path)
        assert response.status_code in (200, 302), f"{path} answered {response.status_code}"
        links = [response.headers["Location"]] if response.is_redirect else []
        if "html" in response.headers["Content-Type"] and "Content-Disposition" not in response.headers:
            links += re.findall(r'\s(?:href|src)="([/?][^"#]*)', response.text)
        new = dict.fromkeys(urljoin(path, html.unescape(link)) for link in links).keys()
        waiting += [link for link in new if link not in queued]
        queued.update(new)
    return set(reached)


def _route(path):
    try:
        return resolve(urlsplit(path).path).view_name
    except Resolver404:
        return urlsplit(path).path
