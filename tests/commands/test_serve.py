import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path
from urllib.request import urlopen

import psutil
import pytest
from django.urls import reverse
from django.utils import timezone

from auctions.management.processes import Processes
from auctions.models import User
from auctions.services.accounts import founding
from auctions.services.errors import ConflictError
from tests.deployment.stack import free_ports, wait_for
from tests.world import PASSWORD

MANAGE = [sys.executable, Path(__file__).parents[2] / "manage.py"]


def answers(address):
    try:
        return urlopen(address, timeout=5).status == 200
    except OSError:
        return False


@pytest.mark.long
def test_serve_starts_again_what_dies_and_stops_all_on_sigterm(process_environment):
    (port,) = free_ports(1)
    options = {
        "env": process_environment,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "text": True,
    }
    with subprocess.Popen([*MANAGE, "serve", f"--port={port}"], **options) as serve:
        try:
            link = next(found for line in serve.stdout if (found := re.search(r"http\S+/start/\S+", line)))[0]
            wait_for("the page", lambda: answers(link))
            parent = psutil.Process(serve.pid)
            first = parent.children(recursive=True)
            for child in parent.children():
                if {"gunicorn", "beat"} & set(child.cmdline()):
                    child.kill()
            wait_for("two new processes", lambda: len(set(parent.children()) - set(first)) == 2)
            wait_for("the new web server", lambda: answers(link))
            last = parent.children(recursive=True)
        finally:
            serve.terminate()
        output = serve.stdout.read()
    assert (serve.returncode, output.endswith("Stopped.\n")) == (0, True), output
    assert "The scheduler stopped with status -9. It starts again in 1 s." in output
    assert psutil.wait_procs([*first, *last], timeout=20)[1] == []


def test_a_process_that_keeps_dying_waits_longer_each_time():
    processes, now, pauses = Processes({"worker": ["no_such_module"]}, {}), 0, []
    processes.start("worker", now)
    for life in (1, 1, 1, 1, 1, 1, 60):
        processes["worker"].wait()
        [news] = processes.revive(now := now + life)
        pauses.append(int(news.split()[-2]))
        assert list(processes.revive(now + pauses[-1] - 0.1)) == []
        assert processes["worker"].returncode == 1
        list(processes.revive(now := now + pauses[-1]))
    processes.stop()
    assert pauses == [1, 2, 4, 8, 16, 30, 1]


@pytest.mark.parametrize("command", [["createsuperuser"], ["changepassword", "ada"]])
def test_a_command_on_an_empty_folder_says_what_to_run(process_environment, tmp_path, command):
    empty = process_environment | {"DATABASE_URL": "", "VERTIPORT_DATA_DIR": str(tmp_path)}
    done = subprocess.run([*MANAGE, *command], env=empty, capture_output=True, text=True, input="")
    assert done.returncode == 1
    assert "The database is not set up. Run `vertiport migrate`" in done.stderr
    assert "Traceback" not in done.stderr


def test_the_link_makes_one_administrator_and_no_more(client_for):
    client, now = client_for(None), timezone.now()
    key = founding.make_key(now)
    link = reverse("first-administrator", args=[key])
    form = {"username": "ada", "password": PASSWORD, "again": PASSWORD}
    for wrong in (key[:-1], f"9{key}", founding.make_key(now - timedelta(hours=25))):
        assert client.post(reverse("first-administrator", args=[wrong]), form).status_code == 404
    assert "The two passwords differ." in client.post(link, form | {"again": "x"}).text
    assert "too short" in client.post(link, form | {"password": "x", "again": "x"}).text
    assert not User.objects.exists()
    assert client.post(link, form, follow=True).request["PATH_INFO"] == "/administration/"
    assert client_for(None).post(link, form | {"username": "eve"}).status_code == 404
    with pytest.raises(ConflictError):  # had both loaded the form
        founding.found(key, {"username": "eve"}, PASSWORD, now=now)
    assert [(user.username, user.role) for user in User.objects.all()] == [("ada", "administrator")]
