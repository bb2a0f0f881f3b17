"""The compose file's services as plain processes, on loopback ports and in a folder of their own."""

import contextlib
import json
import os
import pwd
import random
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import requests

from tests.deployment import compose

HOST = "market.example.org"
SERVERS = ("web", "clearing", "background", "scheduler")
# Below the ports that the system hands to clients, so that none is taken while its server is dead.
PORTS = range(8140, 8200)


def wait_for(what, condition, seconds=120):
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > give_up:
            raise TimeoutError(f"Waited {seconds} s in vain for {what}.")
        time.sleep(0.1)
    return found


def free_ports(count):
    found = []
    for port in random.SystemRandom().sample(PORTS, len(PORTS)):
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            found.append(port)
    return found[:count]


@contextlib.contextmanager
def served(command, folder, environment):
    """Runs `serve` or `demo`, and gives its port and its welcome. It must log no error, and stop cleanly."""
    (port,), output = free_ports(1), folder / "output"
    with output.open("w") as out:
        command = [*command, "--port", str(port)]
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=out, stderr=out)
    try:
        wait_for("the market", lambda: "Ctrl-C" in output.read_text() or process.poll() is not None, 300)
        assert process.poll() is None, output.read_text()
        yield port, output.read_text()
    finally:
        process.terminate()
        status = process.wait(60)
    assert (status, "ERROR" in output.read_text()) == (0, False), output.read_text()


def search_path():
    """Debian keeps PostgreSQL's server programs off the path."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
    return os.pathsep.join(map(str, [Path(sys.executable).parent, *debian[-1:], os.environ["PATH"]]))


class Stack:
    """A name such as "clearing-2" is a second copy of a service. `embedded` uses no PostgreSQL or Redis."""

    def __init__(self, *, embedded=False, **variables):
        self.embedded = embedded
        self.ports = dict(zip(("web", "postgres", "redis"), free_ports(3), strict=True))
        self.url = f"http://127.0.0.1:{self.ports['web']}"
        secret_names = ("SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD", "VERTIPORT_METRICS_TOKEN")
        self.secrets = {name: secrets.token_hex(32) for name in secret_names}
        self.variables = {"ALLOWED_HOSTS": HOST, **self.secrets, **variables}
        web, postgres, redis = (f"127.0.0.1:{port}" for port in self.ports.values())
        addresses = {
            "0.0.0.0:8000": web,
            "127.0.0.1:8000": web,
            "postgres:5432": postgres,
            "redis:6379": redis,
        }
        self.services = compose.services(self.variables, addresses)
        self.processes = {}

    def __enter__(self):
        needed = () if self.embedded else ("initdb", "postgres", "redis-server")
        if missing := [name for name in needed if not shutil.which(name, path=search_path())]:
            raise SystemExit(f"Install PostgreSQL and Redis first. Not found: {', '.join(missing)}.")
        self.folder = Path(tempfile.mkdtemp(prefix="vertiport-stack-"))
        self.folder.chmod(0o711)
        return self

    def __exit__(self, kind, error, trace):
        for name in list(self.processes):
            if name == "postgres":  # a kill would leave its shared memory behind
                self.processes[name].send_signal(signal.SIGQUIT)
                self.processes[name].wait()
            self.kill(name)
        if kind and issubclass(kind, Exception | SystemExit):
            shutil.rmtree(self.folder / "postgres", ignore_errors=True)
            print(f"The logs are in {self.folder}", file=sys.stderr)
        else:
            shutil.rmtree(self.folder)

    def environment(self, name):
        """What the service's container would see, and nothing of this shell's."""
        service = self.services[name.partition("-")[0]]
        image = {} if name in ("postgres", "redis") else compose.image_environment() | self.variables
        found = image | service.get("environment", {})
        found |= {
            "PATH": search_path(),
            "PYTHONPATH": str(compose.ROOT),  # this checkout, even if another is the installed one
            "VERTIPORT_DATA_DIR": str(self.folder / ("data" if self.embedded else name)),
            "PYTHONWARNINGS": "ignore:You're running the worker with superuser privileges",
            "PGAPPNAME": name,
            "PGPORT": str(self.ports["postgres"]),
        }
        return found | (
            {"VERTIPORT_ENV": "local", "DATABASE_URL": "", "REDIS_URL": ""} if self.embedded else {}
        )

    def prepare(self):
        """Start PostgreSQL and Redis, and run the migration."""
        if not self.embedded:
            self.start("redis")
            self.start_empty_database()
        self.run(*compose.arguments(self.services["migrate"]["command"]))

    def start_empty_database(self):
        self._create_cluster()
        self.start("postgres")
        wait_for("PostgreSQL", lambda: self.is_healthy("postgres"))
        self.in_postgres("createdb --username vertiport vertiport")

    def _create_cluster(self):
        """What the postgres image does when it finds its volume empty."""
        home, settings = self.folder / "postgres", self.services["postgres"]["environment"]
        home.mkdir(mode=0o700)
        (home / "password").write_text(settings["POSTGRES_PASSWORD"])
        owner = _database_owner()
        for path in (home, home / "password") if owner else ():
            os.chown(path, owner["user"], owner["group"])
        options = f"--no-sync --encoding UTF8 --auth scram-sha-256 --username {settings['POSTGRES_USER']}"
        command = ["initdb", "data", "--pwfile", "password", *options.split()]
        subprocess.run(
            command,
            cwd=home,
            env=self.environment("postgres"),
            check=True,
            stdout=subprocess.DEVNULL,
            **owner,
        )

    def start(self, *names):
        for name in names:
            command, owner = compose.arguments(self.services[name.partition("-")[0]]["command"]), {}
            if name == "postgres":
                owner = _database_owner()
                command += ["-D", self.folder / "postgres/data", "-h", "127.0.0.1", "-k", ""]
            elif name == "redis":
                command = [*command, "--bind", "127.0.0.1", "--port", str(self.ports["redis"])]
            with (self.folder / f"{name}.log").open("ab") as log:
                self.processes[name] = subprocess.Popen(
                    command,
                    cwd=self.folder,
                    env=self.environment(name),
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    **owner,
                )

    def revive(self):
        """What `restart: unless-stopped` does for a service that has ended by itself."""
        self.start(*(name for name, process in self.processes.items() if process.poll() is not None))

    def family(self, name):
        """The service's first process, and then its descendants."""
        if self.processes[name].poll() is not None:
            return []
        parent = psutil.Process(self.processes[name].pid)
        return [parent, *parent.children(recursive=True)]

    def send(self, number, processes):
        for process in processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def kill(self, name):
        """As a power cut would. It stays down until it is started again."""
        self.processes[name].send_signal(signal.SIGSTOP)  # so that it forks no more
        self.send(signal.SIGKILL, self.family(name))
        self.processes.pop(name).wait()

    @contextlib.contextmanager
    def frozen(self, *names):
        """As a paused machine would be: connections stay open, and nothing answers."""
        for name in names:
            self.processes[name].send_signal(signal.SIGSTOP)  # so that it forks no more
        still = [process for name in names for process in self.family(name)]
        self.send(signal.SIGSTOP, still)
        try:
            yield
        finally:
            self.send(signal.SIGCONT, still)

    def stop(self, *names):
        """As `docker compose stop` would. Returns the exit statuses."""
        for name in names:
            self.processes[name].terminate()
        statuses = [self.processes[name].wait(30) for name in names]
        for name in names:
            del self.processes[name]
        return statuses

    def run(self, *command, check=True, **variables):
        """As `docker compose run` would, in the application's image."""
        environment = self.environment("migrate") | variables
        done = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=300
        )
        if check and done.returncode:
            raise RuntimeError(f"{command} failed:\n{done.stdout}{done.stderr}")
        return done

    def in_postgres(self, command):
        """As `docker compose exec postgres` would."""
        login = {"PGHOST": "127.0.0.1", "PGPASSWORD": self.secrets["POSTGRES_PASSWORD"]}
        environment = self.environment("postgres") | login
        return subprocess.check_output(command, shell=True, cwd=self.folder, env=environment, text=True)

    def is_healthy(self, name):
        """Run the service's own health check."""
        command = compose.arguments(self.services[name.partition("-")[0]]["healthcheck"]["test"])
        command = [part.replace("redis-cli", f"redis-cli -p {self.ports['redis']}") for part in command]
        return subprocess.run(command, env=self.environment(name), capture_output=True).returncode == 0

    def browser(self, token=None, client="203.0.113.1"):
        """A session whose requests look as the proxy passes them on."""
        session = requests.Session()
        session.trust_env = False
        session.headers.update({"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": client})
        if token:
            session.headers["Authorization"] = f"Bearer {token}"
        return session

    def status(self, path):
        try:
            with self.browser() as session:
                return session.get(self.url + path, timeout=20).status_code
        except requests.RequestException:
            return None

    def wait_until_ready(self):
        wait_for("/readyz", lambda: self.revive() or self.status("/readyz") == 200)

    def logs(self):
        return {path.stem: path.read_text(errors="replace") for path in self.folder.glob("*.log")}

    def log_entries(self):
        """The application's lines, parsed. A line that is not JSON is given as an error."""
        for name, text in self.logs().items():
            for line in text.splitlines() if name not in ("postgres", "redis") else ():
                if line in ("", "worker: Warm shutdown (MainProcess)"):
                    continue  # Celery prints these to standard output
                try:
                    yield {"service": name, **json.loads(line)}
                except (ValueError, TypeError):
                    yield {"service": name, "level": "ERROR", "error": "not JSON", "message": line}


def _database_owner():
    """PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
