import re
from functools import partial
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from auctions.models import Role, User
from tests.deployment.compose import ROOT
from tests.vertiport_site.loading import settings_for
from vertiport_site import checks

PRODUCTION = {
    "VERTIPORT_ENV": "production",
    "SECRET_KEY": "0123456789abcdef" * 4,
    "ALLOWED_HOSTS": "market.example.org, [2001:db8::1]",
    "DATABASE_URL": "postgres://user:hunter2@db.invalid/market",
    "REDIS_URL": "redis://redis.invalid/0",
}


@pytest.fixture
def load(tmp_path):
    return partial(settings_for, tmp_path)


def test_production_names_all_that_it_lacks(load):
    with pytest.raises(ImproperlyConfigured, match=r"(?s)SECRET_KEY.*ALLOWED_HOSTS.*DATABASE_URL.*REDIS_URL"):
        load(VERTIPORT_ENV="production")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SECRET_KEY", "hunter2"),
        ("SECRET_KEY", "hunter2" * 10),
        ("SECRET_KEY", "django-insecure-" + "0123456789" * 5),
        ("ALLOWED_HOSTS", ","),
        ("ALLOWED_HOSTS", "market.example.org,*"),
        ("ALLOWED_HOSTS", "https://market.example.org"),
        ("ALLOWED_HOSTS", "market.example.org:443"),
        ("DATABASE_URL", "sqlite:///market.db"),
        ("DATABASE_URL", "postgres://user:hunter2/#@db.invalid/market"),
        ("REDIS_URL", "hunter2@redis.invalid"),
        ("REDIS_URL", "rediss://:hunter2@redis.invalid/0?ssl_cert_reqs=requierd"),
        ("REDIS_URL", "rediss://:hunter2@redis.invalid/0?ssl_check_hostname=0"),
        ("VERTIPORT_ENV", "prod"),
        ("VERTIPORT_URL", "market.example.org"),
        ("VERTIPORT_BATCHES", "0"),
        ("VERTIPORT_PROXIES", "-1"),
    ],
)
def test_an_unsound_value_is_refused_by_name_and_no_secret_is_repeated(load, name, value):
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        load(**PRODUCTION | {name: value})
    assert "hunter2" not in str(refusal.value)


def test_production_cannot_be_put_in_debug_and_writes_no_key(load, tmp_path):
    found = load(**PRODUCTION, VERTIPORT_DEBUG="1")
    assert (found["DEBUG"], found["VERTIPORT_URL"]) == (False, "https://market.example.org")
    assert found["LOGGING"]["formatters"]["line"]["()"].__name__ == "JsonFormatter"
    assert not list(tmp_path.iterdir())


def test_a_local_key_is_made_once_and_kept_private(load, tmp_path):
    assert load()["SECRET_KEY"] == load()["SECRET_KEY"]
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_the_embedded_database_has_a_folder_even_if_no_key_is_made(load, tmp_path):
    found = load(SECRET_KEY="given", VERTIPORT_DATA_DIR=str(tmp_path / "new"))
    assert found["DATABASES"]["default"]["NAME"].parent.is_dir()


def test_only_production_refuses_the_demo(db, settings):
    def found():
        return [error.id for error in checks.no_demo(databases=["default"])]

    settings.PRODUCTION = True
    User.objects.create_user("demolition", role=Role.REGULATOR)
    assert found() == []
    User.objects.create_user("demo-regulator", role=Role.REGULATOR)
    assert found() == ["vertiport.E001"]
    settings.PRODUCTION = False
    assert found() == []


def test_a_solver_that_is_not_installed_is_found_before_the_first_round(settings):
    assert checks.solver_is_installed() == []
    settings.VERTIPORT_PULP_SOLVER = "Highs"
    assert "HiGHS" in checks.solver_is_installed()[0].hint


def test_the_manual_lists_every_variable():
    source = "".join(map(Path.read_text, (ROOT / "vertiport_site").glob("*.py")))
    names = set(re.findall(r'(?:text|count|flag|choice|words|address)\(\s*"([A-Z_]+)"', source))
    assert "SECRET_KEY" in names
    assert names <= set(re.findall(r"`([A-Z_]+)`", (ROOT / "docs/deployment.md").read_text()))


@pytest.mark.parametrize(
    ("variables", "port", "starttls", "at_once"),
    [
        ({}, 587, True, False),
        ({"EMAIL_PORT": "465"}, 465, False, True),
        ({"EMAIL_PORT": "465", "EMAIL_USE_TLS": "1"}, 465, False, True),
        ({"EMAIL_USE_SSL": "1"}, 465, False, True),
        ({"EMAIL_PORT": "2465", "EMAIL_USE_SSL": "1"}, 2465, False, True),
        ({"EMAIL_PORT": "25", "EMAIL_USE_TLS": "0"}, 25, False, False),
    ],
)
def test_the_mail_port_decides_when_tls_begins(load, variables, port, starttls, at_once):
    found = load(**variables)
    assert (found["EMAIL_PORT"], found["EMAIL_USE_TLS"], found["EMAIL_USE_SSL"]) == (port, starttls, at_once)
