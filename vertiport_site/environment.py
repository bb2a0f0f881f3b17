"""Reads the environment for the settings, and refuses values that cannot be meant."""

import os
import re
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

HOST = re.compile(r"[\w.-]*\w|\[[\da-f:]+\]", re.ASCII | re.IGNORECASE)
ORIGIN = re.compile(r"\Ahttps?://[A-Za-z0-9.-]+(?::[0-9]+)?(?=[/?])")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def choice(name: str, options: tuple[str, ...]) -> str:
    """One of the options, of which the first is the default."""
    value = text(name, options[0])
    if value not in options:
        raise ImproperlyConfigured(f"{name} is {value!r}; it must be one of {', '.join(options)}.")
    return value


def flag(name: str, *, default: bool) -> bool:
    return choice(name, ("1", "0") if default else ("0", "1")) == "1"


def count(name: str, default: int, *, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} is {value!r}; it must be a whole number, at least {least}.")
    return int(value)


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def address(name: str, schemes: tuple[str, ...]) -> str:
    """A URL, or nothing. It may hold a password, so no message repeats it."""
    value = text(name)
    starts = tuple(f"{scheme}://" for scheme in schemes)
    if value and not value.startswith(starts):
        raise ImproperlyConfigured(f"{name} must start with {' or '.join(starts)}.")
    return value


def database() -> dict[str, Any]:
    url = address("DATABASE_URL", ("postgres", "postgresql", "sqlite"))
    try:
        return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True)) if url else {}
    except ValueError:
        raise ImproperlyConfigured("DATABASE_URL cannot be read. Percent-encode its password.") from None


def redis_url() -> str:
    """With TLS it spells out the checks, since Kombu makes none unless told to, and none after a typo."""
    url = address("REDIS_URL", ("redis", "rediss"))
    if not url.startswith("rediss://"):
        return url
    server, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    certificate = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    name = options.get("ssl_check_hostname", "true").lower()
    if certificate not in ("required", "optional", "none") or name not in ("true", "false"):
        raise ImproperlyConfigured(
            "In REDIS_URL, ssl_cert_reqs must be required or none, and ssl_check_hostname true or false."
        )
    options |= {
        "ssl_cert_reqs": certificate,
        "ssl_check_hostname": "false" if certificate == "none" else name,
    }
    return f"{server}?{urlencode(options)}"


def sign_on() -> tuple[str, str, str]:
    """The OpenID Connect provider, and our ID and secret there. Only TLS vouches for what it says."""
    issuer = address("OIDC_ISSUER", ("https", "http"))
    client = text("OIDC_CLIENT_ID"), text("OIDC_CLIENT_SECRET")
    if any((issuer, *client)) and not all((issuer, *client)):
        raise ImproperlyConfigured("Set all of OIDC_ISSUER, OIDC_CLIENT_ID and OIDC_CLIENT_SECRET, or none.")
    if issuer.startswith("http:") and urlsplit(issuer).hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ImproperlyConfigured("OIDC_ISSUER must start with https://, unless it is on this machine.")
    return issuer, *client


def tiles(*, secure: bool) -> str | Path:
    """A tile server's address, or the path of a file. An address may hold a key, so no message has it."""
    value = text("VERTIPORT_TILES")
    if "://" not in value and "{" not in value:
        return Path(value).expanduser().resolve() if value else ""
    # Addresses are often published with a choice of subdomains, and of a suffix for sharper tiles.
    url = address("VERTIPORT_TILES", ("https",) if secure else ("https", "http"))
    url = url.replace("{s}", "a").replace("{r}", "")
    if sorted(re.findall(r"\{(.*?)\}", url.replace("{-y}", "{y}"))) != ["x", "y", "z"]:
        raise ImproperlyConfigured(
            "VERTIPORT_TILES must hold {z}, {x} and {y} once each and nothing else in braces, "
            "as in https://tiles.example.org/{z}/{x}/{y}.png."
        )
    if not ORIGIN.match(url):
        raise ImproperlyConfigured(
            "VERTIPORT_TILES must name its server plainly, with no user or password: browsers fetch it."
        )
    return url


def tile_origins(source: str | Path) -> list[str]:
    """What the content security policy must let pictures come from."""
    return ORIGIN.findall(source) if isinstance(source, str) else []


def require_production() -> None:
    """Name at once all that production lacks."""
    key, hosts = text("SECRET_KEY"), words("ALLOWED_HOSTS")
    needs = {
        "SECRET_KEY: at least 50 random characters. Make one with `openssl rand -hex 32`.": (
            len(key) >= 50 and len(set(key)) >= 10 and not key.startswith("django-insecure-")
        ),
        "ALLOWED_HOSTS: the public host names, such as market.example.org, with no scheme, port or *.": (
            hosts and all(HOST.fullmatch(host) for host in hosts)
        ),
        "DATABASE_URL: postgres://user:password@host/database.": text("DATABASE_URL").startswith("postgres"),
        "REDIS_URL: redis://:password@host/0.": text("REDIS_URL"),
    }
    if unmet := [f"\n  {need}" for need, met in needs.items() if not met]:
        raise ImproperlyConfigured(
            f"Production refuses to start without these in the environment:{''.join(unmet)}"
        )


def data_dir() -> Path:
    """Where the embedded database and broker live: in the checkout, or else in the home folder."""
    root = Path(__file__).resolve().parent.parent
    default = (root if (root / "manage.py").exists() else Path.home()) / ".vertiport"
    return Path(text("VERTIPORT_DATA_DIR", str(default))).expanduser().resolve()


def local_secret_key(folder: Path) -> str:
    """A key that is made once, and then shared by the processes on this machine."""
    path = folder / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()  # another process was first
    return path.read_text()
