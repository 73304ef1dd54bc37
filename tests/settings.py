"""The product's settings, kept away from any real data. TEST_DATABASE_URL runs the suite on PostgreSQL."""

import atexit
import gc
import os
import shutil
import tempfile
from pathlib import Path

from scripts.catalogues import compile_catalogues

_data_dir = tempfile.mkdtemp(prefix="bulletin-tests-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)

for name in ("DATABASE_URL", "REDIS_URL", "BULLETIN_PUBLIC_URL", "BULLETIN_DEBUG", "BULLETIN_TIME_ZONE"):
    os.environ.pop(name, None)
os.environ["BULLETIN_DATA_DIR"] = _data_dir
# Where `make test` installs it. Only the tests that ask for it have it.
INSTALLED_RUNTIME = Path(os.environ.pop("BULLETIN_RUNTIME_DIR", "") or Path(__file__).parent.parent / ".data/runtime")
# The tests start some hundred processes, each of which would compile the whole project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.set_threshold(50_000)
# Playwright keeps an event loop running in the tests' thread, which Django takes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
if _url := os.environ.get("TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = _url
compile_catalogues()

from bulletin.settings import *  # noqa: E402, F403
from bulletin.settings import DATABASES  # noqa: E402

# A command started by a test must find no database but the one that the test gives it.
os.environ.pop("DATABASE_URL", None)

# SQLite is a file, so that a live server's threads each have their own connection, as in production.
DATABASES["default"]["TEST"] = {"NAME": f"bulletin_test_{os.getpid()}" if _url else f"{_data_dir}/test.sqlite3"}
DATABASES["default"]["CONN_MAX_AGE"] = 0
if not _url:
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
# Otherwise each test's client would list every static file again.
WHITENOISE_AUTOREFRESH = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
