"""Store a little of everything, as this release does. At a release, and only then:

python -m tests.compatibility.make_database

The databases of earlier releases stay. No account has a password, and every token is revoked.
"""

import gzip
import os
import tempfile
from pathlib import Path

from bulletin import __version__
from bulletin.site.opening import open_site
from scripts.catalogues import compile_catalogues

FOLDER = Path(__file__).with_name("databases")


def main():
    target = FOLDER / f"{__version__}.sqlite3.gz"
    if target.exists():
        raise SystemExit(f"{target.name} is kept as it is. Raise the version first.")
    with tempfile.TemporaryDirectory() as folder:
        for name in [name for name in os.environ if name.startswith("BULLETIN_")]:
            del os.environ[name]
        os.environ.update(BULLETIN_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "bulletin.settings"
        compile_catalogues()
        open_site("fr")
        from django.db import connection
        from django.test.utils import setup_test_environment

        from tests.compatibility.filling import fill

        setup_test_environment()
        fill()
        # A plain copy would carry what was deleted.
        connection.cursor().execute("VACUUM INTO %s", [f"{folder}/copy"])
        target.write_bytes(gzip.compress(Path(folder, "copy").read_bytes(), mtime=0))


if __name__ == "__main__":
    main()
