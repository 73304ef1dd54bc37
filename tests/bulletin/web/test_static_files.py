import gzip
import re
from urllib.parse import urljoin

import pytest
from django.templatetags.static import static
from django.test import Client

from bulletin.walk import release
from bulletin.web import static_files


@pytest.fixture(autouse=True)
def _served_as_in_production(settings):
    del settings.WHITENOISE_AUTOREFRESH


def body(response):
    return b"".join(response.streaming_content)


def test_all_that_a_page_and_its_styles_link_is_compressed_and_kept_for_good(client, db):
    addresses = re.findall(r'"(/static/[^"]+)"', client.get("/accounts/sign-in/").text)
    theme = static("bulletin/theme.css")
    fonts = [urljoin(theme, link) for link in re.findall(r'url\("(.+?)"\)', body(client.get(theme)).decode())]
    assert theme in addresses
    assert fonts
    for address in [*addresses, *fonts]:
        plain, packed = client.get(address), client.get(address, headers={"Accept-Encoding": "gzip"})
        assert packed["Cache-Control"] == "max-age=315360000, public, immutable"
        assert "Content-Encoding" not in plain
        if not address.endswith(".png"):
            assert (packed["Content-Encoding"], packed["Vary"]) == ("gzip", "Accept-Encoding")
            assert gzip.decompress(body(packed)) == body(plain)


def test_a_plain_address_still_answers_and_is_not_kept_long(client):
    assert client.get("/static/bulletin/theme.css")["Cache-Control"] == "max-age=60, public"


@pytest.fixture
def upgrade(settings, tmp_path):
    """Gives a file new content, as a new release would."""
    settings.STATICFILES_DIRS = [*settings.STATICFILES_DIRS, tmp_path]

    def restart():
        static_files.version.cache_clear()
        release._code_hash.cache_clear()

    def upgrade(content):
        (tmp_path / "changing.css").write_bytes(content)
        restart()

    yield upgrade
    restart()


def test_an_upgrade_changes_the_address_and_the_walks_release(upgrade, db):
    upgrade(b"old")
    old_address, old_release = static("changing.css"), release.release()
    upgrade(b"new")
    assert body(Client().get(static("changing.css"))) == b"new"
    assert Client().get(old_address).status_code == 404
    # A phone's copy of the walk's page holds static addresses, so it must be fetched again.
    assert release.release() != old_release
    upgrade(b"old")
    assert static("changing.css") == old_address
