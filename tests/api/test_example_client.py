"""The client in the docs, run as it stands."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from auctions.models import Menu

DOCS = (Path(__file__).parents[2] / "docs" / "api.md").read_text()


@pytest.fixture
def start_client(live_server, owner, tmp_path):
    script = tmp_path / "bid.py"
    script.write_text(re.search(r"```python\n(.*?)```", DOCS, re.DOTALL)[1])
    started = []

    def start(*arguments):
        environment = os.environ | {"VERTIPORT_TOKEN": owner.secret, "no_proxy": "*"}
        command = [sys.executable, script, live_server.url, *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        started.append(subprocess.Popen(command, env=environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_it_files_a_bid_and_reads_the_result(world, start_client):
    world.open()
    world.bid(world.rival, "B1", 70, "QUAY", 0, 2)
    client = start_client("A1", "QUAY", "120.00")
    assert client.stdout.readline() == f"Receipt: {Menu.objects.get(aircraft__registration='A1').receipt}\n"
    world.clear()
    assert client.communicate(timeout=60)[0] == "Granted.\nYour charge for the round: 70.00 USD\n"


def test_it_says_why_a_bid_is_refused(world, start_client):
    world.open()
    client = start_client("A1", "MOON", "120.00")
    assert "unknown vertiport MOON" in client.communicate(timeout=60)[0]
    assert client.returncode == 1


def test_the_error_in_the_docs_is_a_real_one(world, owner, menu):
    body = menu()
    body["routes"][0]["bids"] = body["routes"][0].pop("bid")
    shown = json.loads(re.search(r"```json\n(.*?)```", DOCS, re.DOTALL)[1])
    assert owner.post(f"rounds/{world.round.pk}/menus/", body, 400) == shown
