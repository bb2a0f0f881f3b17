"""The real settings, with a data folder, database and Redis keys that belong to this test process alone."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_folder = Path(tempfile.mkdtemp(prefix="vertiport_"))
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ.update(VERTIPORT_DATA_DIR=str(_folder), REDIS_PREFIX=f"{_folder.name}:", VERTIPORT_ENV="local")
os.environ.update({f"VERTIPORT_API_{rate}": "0" for rate in ("RATE", "HEAVY_RATE", "STRANGER_RATE")})

from vertiport_site.settings import *  # noqa: E402, F403
from vertiport_site.settings import DATABASES  # noqa: E402

# SQLite's is a file, not memory, so that a worker in its own process can open it.
_sqlite = DATABASES["default"]["ENGINE"].endswith("sqlite3")
DATABASES["default"]["TEST"] = {"NAME": str(_folder / "test.sqlite3") if _sqlite else f"test_{_folder.name}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
