import re
import stat
from http.client import HTTPConnection

import pytest

from bulletin.site import environment
from tests.support.processes import ROOT
from vehicles.reading.faults import InputError


def test_an_https_site_passes_djangos_deployment_checks_with_a_generated_secret(site):
    site.environment["BULLETIN_PUBLIC_URL"] = "https://bulletin.example"
    del site.environment["DJANGO_ALLOW_ASYNC_UNSAFE"]
    done = site.run("check", "--deploy", "--fail-level", "WARNING")
    assert (done.returncode, done.stderr) == (0, "")
    assert stat.S_IMODE((site.folder / "secret-key").stat().st_mode) == 0o600


def test_behind_a_tls_proxy_pages_are_served_with_secure_cookies(site):
    site.environment["BULLETIN_PUBLIC_URL"] = "https://bulletin.example"
    server = site.serve()

    def get(**headers):
        connection = HTTPConnection(server.url.removeprefix("http://"))
        connection.request("GET", "/accounts/sign-in/", headers={"Host": "bulletin.example", **headers})
        return connection.getresponse()

    assert get().headers["Location"] == "https://bulletin.example/accounts/sign-in/"
    page = get(**{"X-Forwarded-Proto": "https"})
    assert page.status == 200
    assert "Secure" in page.headers["Set-Cookie"]
    assert "Strict-Transport-Security" in page.headers


@pytest.mark.parametrize("url", ["bulletin.example", "https://bulletin.example/under", "ftp://bulletin.example"])
def test_a_public_address_that_would_not_work_is_refused(monkeypatch, url):
    monkeypatch.setenv("BULLETIN_PUBLIC_URL", url)
    with pytest.raises(InputError, match="BULLETIN_PUBLIC_URL"):
        environment.public_url()


@pytest.mark.parametrize("text", ["0", "-1", "many"])
def test_a_bad_number_names_its_variable(monkeypatch, text):
    monkeypatch.setenv("BULLETIN_RATE_LIMIT", text)
    with pytest.raises(InputError, match="BULLETIN_RATE_LIMIT"):
        environment.whole("BULLETIN_RATE_LIMIT", 10, most=100)


@pytest.mark.parametrize("name", ["Paris", "Europe", "../zone"])
def test_an_unknown_time_zone_is_refused(monkeypatch, name):
    monkeypatch.setenv("BULLETIN_TIME_ZONE", name)
    with pytest.raises(InputError, match="BULLETIN_TIME_ZONE: Expected a time zone"):
        environment.time_zone()


def test_another_kind_of_database_is_refused_and_its_password_not_shown(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "mysql://bulletin:hidden@localhost/bulletin")
    with pytest.raises(InputError, match="DATABASE_URL: Expected") as caught:
        environment.database_url()
    assert "hidden" not in str(caught.value)


def test_the_manual_lists_every_setting():
    code = "".join(
        (ROOT / "bulletin" / name).read_text()
        for name in ("settings.py", "site/environment.py", "accounts/oidc/configuration.py")
    )
    manual = (ROOT / "docs" / "deployment.md").read_text()
    # `bulletin serve` sets that one itself.
    names = set(re.findall(r"BULLETIN_[A-Z_]+", code)) - {"BULLETIN_SERVED_AT"}
    assert {name for name in names if f"| `{name}` |" not in manual} == set()
