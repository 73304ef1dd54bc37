import re
import runpy
import stat
import subprocess
from http.client import HTTPConnection

import pytest

from bulletin.site import environment
from tests.support.processes import ROOT
from tests.support.stack import SERVICES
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


@pytest.mark.parametrize(
    ("choice", "header"),
    [
        ("", "max-age=31536000; includeSubDomains; preload"),
        ("subdomains", "max-age=31536000; includeSubDomains"),
        ("host", "max-age=31536000"),
        ("off", None),
    ],
)
def test_hsts_goes_as_far_as_the_operator_says(monkeypatch, settings, client, db, choice, header):
    monkeypatch.setenv("BULLETIN_PUBLIC_URL", "https://bulletin.example")
    monkeypatch.setenv("BULLETIN_HSTS", choice)
    for name, value in runpy.run_path(ROOT / "bulletin" / "settings.py").items():
        if name.startswith("SECURE_"):
            setattr(settings, name, value)
    assert client.get("/accounts/sign-in/", secure=True).headers.get("Strict-Transport-Security") == header


@pytest.mark.parametrize(
    "password", ["hid/den", "hid#den", "hid?den", "12/hid", "12#hid", "12?hid", "[hid", "a@b:/hid"]
)
def test_a_password_that_breaks_its_address_is_explained_and_not_shown(monkeypatch, password):
    monkeypatch.setenv("DATABASE_URL", f"postgresql://bulletin:{password}@localhost/bulletin")
    with pytest.raises(InputError, match=r"DATABASE_URL: .* %2F for /") as caught:
        environment.database_url()
    assert "hid" not in str(caught.value)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://bulletin:a%2Fb%23c$@localhost:5432/bulletin",
        "postgresql://bulletin:a@b@[::1]:5432/bulletin",
        "postgresql://localhost:5432/bulletin?user=me@example.org",
        "postgresql://%2Fvar%2Frun%2Fpostgresql/bulletin",
        "postgresql:///bulletin",
    ],
)
def test_a_sound_database_address_is_taken(monkeypatch, url):
    monkeypatch.setenv("DATABASE_URL", url)
    assert environment.database_url() == url


@pytest.mark.parametrize(
    ("value", "is_cut"),
    [
        ("pa$word", True),
        ("$word", True),
        ('"pa$word"', True),
        ("'pa$word'", False),
        ("pa$$word", False),
        (r'"pa\$word"', False),
        ("${OTHER}", False),
        ("a/b#c$1$", False),
        ("word # costs $much", False),
    ],
)
def test_compose_does_not_start_on_a_value_that_it_would_cut(tmp_path, value, is_cut):
    (tmp_path / ".env").write_text(f"# $comment\nBULLETIN_SECRET_KEY=key\nPOSTGRES_PASSWORD={value}\n")
    command = [word.replace("$$", "$") for word in SERVICES["check-env"]["command"]]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    said = "In .env, put single quotes around the value of: POSTGRES_PASSWORD\n"
    assert (done.returncode, done.stderr) == ((1, said) if is_cut else (0, ""))
