"""Reads the environment for the settings, and refuses values that cannot be meant."""

import os
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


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


def count(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} is {value!r}; it must be a whole number.")
    return int(value)


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def data_dir() -> Path:
    """Where the embedded database and broker live: in the checkout, or else in the home folder."""
    root = Path(__file__).resolve().parent.parent
    default = (root if (root / "manage.py").exists() else Path.home()) / ".vertiport"
    return Path(text("VERTIPORT_DATA_DIR", str(default))).expanduser().resolve()


def local_secret_key(folder: Path) -> str:
    """A key that is made once, and then shared by the processes on this machine."""
    path = folder / "secret-key"
    if not path.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()  # another process was first
    return path.read_text()
