import json
from urllib.parse import quote, urlsplit

import psycopg
import pytest
import requests

from tests.support.pooler import PASSWORD, USER, pgbouncer
from tests.support.processes import Site, answers
from tests.support.running import NAMES
from tests.support.services import free_port, new_postgres_database, wait_for
from tests.support.stack import start_service
from tests.support.trains import consist, train_data

pytestmark = pytest.mark.slow

_RAILWAY = """
from bulletin.accounts.models import Yard
from bulletin.accounts.tokens import create_token
from tests.support.railway import store_lines, store_vehicles
from tests.support.timetables import plan, store_plans
Yard.objects.create(code="VIL", name="Villeneuve")
store_vehicles()
store_lines()
store_plans(*(plan(f"{rank:03}", first_day="2020-01-01") for rank in range(12)))
print(create_token("operations"))
"""


@pytest.fixture(scope="module")
def pooled(tmp_path_factory):
    """A site that two commands set up at once, on a pool of two connections, and on a server that keeps Tokyo time."""
    with new_postgres_database() as url:
        with psycopg.connect(url) as direct:
            direct.execute(f"ALTER DATABASE {urlsplit(url).path[1:]} SET timezone = 'Asia/Tokyo'")
        with pgbouncer(tmp_path_factory.mktemp("pooler"), url) as port:
            address = f"postgresql://{USER}:{quote(PASSWORD, safe='')}@127.0.0.1:{port}/site"
            site = Site(tmp_path_factory.mktemp("site"), DATABASE_URL=address)
            site.direct_url = url
            try:
                for process in [site.start("bulletin", "migrate"), site.start("bulletin", "user", "list")]:
                    assert process.wait() == 0, process.log.read_text()
                site.session = requests.Session()
                site.session.headers["Authorization"] = f"Bearer {site.python(_RAILWAY).strip()}"
                web = start_service(site, "web", web_port := free_port())
                web.url = f"http://127.0.0.1:{web_port}"
                wait_for(lambda: answers(web), "the site")
                site.api = f"{web.url}/api/v1"
                yield site
            finally:
                site.stop()


@pytest.mark.parametrize("kind", ["vehicles", "types", "sections", "timetable"])
def test_an_export_is_written_and_imports_again(pooled, kind):
    exported = pooled.session.get(f"{pooled.api}/exports/{kind}/", params={"format": "csv"})
    assert exported.status_code == 200, exported.text
    assert len(exported.text.splitlines()) > 1
    imported = pooled.session.post(f"{pooled.api}/imports/{kind}/", exported.content)
    assert imported.status_code == 200, imported.text


def test_a_run_is_stored_and_exported(pooled):
    done = pooled.run("check-timetable", "--date", "2027-01-11", "--format", "json")
    assert done.returncode == 0, done.stderr
    exported = pooled.session.get(f"{pooled.api}/runs/{json.loads(done.stdout)['id']}/export/?format=csv")
    assert len(exported.text.splitlines()) == 1 + 12


def test_a_bulletin_is_issued_with_the_right_time_verified_and_backed_up(pooled, tmp_path):
    train = pooled.session.post(f"{pooled.api}/trains/", json=train_data(vehicles=consist(10))).json()
    address = f"{pooled.api}/trains/{train['id']}"
    pooled.session.post(f"{address}/legs/1/brake-tests/", json={"kind": "complet", **NAMES}).raise_for_status()
    issued = pooled.session.post(f"{address}/bulletins/", json={"settings_confirmed": True}).json()
    assert issued["state"] == "valid"
    # It compares the sealed time of issue with the one that the database gives back.
    assert pooled.run("verify").stdout == "Bulletins checked: 1. No fault found.\n"
    assert pooled.run("backup", tmp_path / "backup").returncode == 0

    with new_postgres_database() as url, pgbouncer(tmp_path, url) as port:
        copy = Site(tmp_path / "copy", DATABASE_URL=f"postgresql://{USER}@127.0.0.1:{port}/site", PGPASSWORD=PASSWORD)
        restored = copy.run("restore", tmp_path / "backup")
        assert restored.returncode == 0, restored.stderr
        with psycopg.connect(url) as there, psycopg.connect(pooled.direct_url) as here:
            query = "SELECT sha256, issued_at FROM issued_bulletin"
            assert there.execute(query).fetchall() == here.execute(query).fetchall()
