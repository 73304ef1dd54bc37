"""The files of deploy/, with nothing changed but their paths, ports and host name."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from tests.support.pooler import listens, program
from tests.support.processes import ROOT, SAMPLES, Site, answers
from tests.support.services import RedisServer, free_port, new_postgres_database, wait_for
from tests.support.stack import SERVICES

UNITS = {name: ROOT / "deploy" / f"bulletin-{name}.service" for name in ("web", "worker", "beat")}
PASSWORD = "a password for tests"
TRAIN = (SAMPLES / "40030.json").read_bytes()
_RAILWAY = f"""
from bulletin.accounts.models import User, Yard
from bulletin.accounts.tokens import create_token
from tests.support.railway import store_lines, store_vehicles
from tests.support.timetables import plan, store_plans
Yard.objects.create(code="VIL", name="Villeneuve")
store_vehicles()
store_lines()
store_plans(plan("100", first_day="2020-01-01"))
User.objects.create_user("ann", password="{PASSWORD}", role="reader")
print(create_token("operations"))
"""
# What Debian's own nginx.conf would give, in a folder of the test's.
_AROUND = """
daemon off; master_process off; pid nginx.pid; error_log error.log;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    include bulletin.conf;
}
"""


def replaced(path, changes):
    text = path.read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text


def commands(unit, port=8000):
    """Those of ExecStartPre and ExecStart, each as a module and its arguments."""
    lines = re.findall(r"^ExecStart\w*=/opt/bulletin/bin/(.+)", UNITS[unit].read_text(), re.MULTILINE)
    return [shlex.split(line.replace(":8000", f":{port}")) for line in lines]


@pytest.mark.parametrize("unit", UNITS)
def test_a_unit_runs_what_compose_does(unit):
    assert commands(unit)[-1] == [word.replace("0.0.0.0", "127.0.0.1") for word in SERVICES[unit]["command"]]


@pytest.mark.slow
def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for path in UNITS.values():
        (tmp_path / path.name).write_text(replaced(path, {"/opt/bulletin/bin": str(Path(sys.executable).parent)}))
    done = subprocess.run([program("systemd-analyze"), "verify", *tmp_path.iterdir()], capture_output=True, text=True)
    # A misspelt key is only a warning. Those about the machine's own units are no concern here.
    assert (done.returncode, [line for line in done.stderr.splitlines() if "bulletin-" in line]) == (0, [])


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    """The three units, started together on a new database, and nginx."""
    folder = tmp_path_factory.mktemp("machine")
    nginx, plain, secure, inner = program("nginx"), free_port(), free_port(), free_port()
    certify = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    files = ["-keyout", "privkey.pem", "-out", "fullchain.pem"]
    subprocess.run([program("openssl"), *certify.split(), *files], cwd=folder, check=True, capture_output=True)
    changes = {
        "listen 80": f"listen 127.0.0.1:{plain}",
        "listen 443": f"listen 127.0.0.1:{secure}",
        "127.0.0.1:8000;": f"127.0.0.1:{inner};",
        "bulletin.example.org": "localhost",
        "/etc/ssl/bulletin": str(folder),
    }
    (folder / "bulletin.conf").write_text(replaced(ROOT / "deploy" / "nginx.conf", changes))
    (folder / "nginx.conf").write_text(_AROUND)
    program("redis-server")
    broker, url = RedisServer(folder), f"https://localhost:{secure}"
    with new_postgres_database() as database:
        site = Site(folder / "data", DATABASE_URL=database, REDIS_URL=broker.url, BULLETIN_PUBLIC_URL=url)
        site.environment["BULLETIN_RUN_TICK_SECONDS"] = "1"
        broker.start()
        try:
            site.units = {unit: site.start(*commands(unit)[0]) for unit in UNITS}
            assert site.units["web"].wait() == 0
            web = site.units["web"] = site.start(*commands("web", inner)[1])
            site.token = site.python(_RAILWAY).strip()
            proxy = subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"], start_new_session=True)
            site.processes.append(proxy)
            web.url = f"http://127.0.0.1:{inner}"
            wait_for(lambda: answers(web) and listens(proxy, secure), "the site")
            site.url, site.plain_url, site.certificate = url, f"http://localhost:{plain}", folder / "fullchain.pem"
            yield site
        finally:
            site.stop()
            broker.stop()


@pytest.fixture
def browser(machine):
    with requests.Session() as session:
        session.trust_env, session.verify = False, str(machine.certificate)
        session.headers["Accept-Language"] = "en"
        yield session


@pytest.fixture
def caller(machine, browser):
    browser.headers["Authorization"] = f"Bearer {machine.token}"
    return browser


@pytest.mark.slow
class TestOnOneMachine:
    def test_plain_http_is_redirected(self, machine, browser):
        answer = browser.get(f"{machine.plain_url}/b/code?x=1", allow_redirects=False)
        assert (answer.status_code, answer.headers["Location"]) == (308, "https://localhost/b/code?x=1")

    def test_a_person_signs_in_whatever_the_client_says_of_itself(self, machine, browser):
        browser.headers.update({"X-Forwarded-Proto": "http", "X-Forwarded-For": "192.0.2.1", "Origin": machine.url})
        page = browser.get(machine.url)
        assert "max-age" in page.headers["Strict-Transport-Security"]
        style = browser.get(machine.url + re.search(r'"(/static/[^"]+\.css)"', page.text)[1])
        assert (style.headers["Content-Encoding"], "immutable" in style.headers["Cache-Control"]) == ("gzip", True)

        form = {"username": "ann", "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        browser.post(page.url, form | {"password": "wrong"})
        seen = "from axes.models import AccessAttempt; print(AccessAttempt.objects.get().ip_address)"
        assert machine.python(seen) == "127.0.0.1\n"
        assert browser.post(page.url, form | {"password": PASSWORD}).url == f"{machine.url}/"

    def test_a_chunked_train_is_judged(self, machine, caller):
        assert caller.post(f"{machine.url}/api/v1/checks/", iter([TRAIN])).json()["number"] == "40030"

    def test_a_large_file_reaches_the_site_which_states_its_own_limit(self, machine, caller):
        answer = caller.post(f"{machine.url}/api/v1/imports/vehicles/", b" " * 33 * 2**20)
        assert (answer.status_code, answer.json()["detail"]) == (413, "The body is at most 20 MB.")

    def test_a_run_is_done_and_then_each_unit_stops_when_asked(self, machine, caller):
        run = caller.post(f"{machine.url}/api/v1/runs/", json={"first_day": "2027-01-11", "days": 1}).json()
        address = f"{machine.url}/api/v1/runs/{run['id']}/"
        wait_for(lambda: caller.get(address).json()["state"] == "finished", "the run")
        wait_for((machine.folder / "beat-alive").exists, "the scheduler")
        caller.close()
        for process in machine.units.values():
            process.terminate()
        assert [process.wait(timeout=90) for process in machine.units.values()] == [0, 0, 0]
