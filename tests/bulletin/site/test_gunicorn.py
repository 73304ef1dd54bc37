"""What only shows under gunicorn, which runs here with no public address."""

import socket

import pytest
import requests

from tests.support.processes import SAMPLES, Site, answers
from tests.support.running import NAMES
from tests.support.services import free_port, wait_for
from tests.support.stack import start_service
from tests.support.trains import consist, train_data

pytestmark = pytest.mark.slow

TRAIN = (SAMPLES / "40030.json").read_bytes()
_RAILWAY = """
from bulletin.accounts.models import Yard
from bulletin.accounts.tokens import create_token
from tests.support.railway import store_lines, store_vehicles
Yard.objects.create(code="VIL", name="Villeneuve")
store_vehicles()
store_lines()
print(create_token("operations"))
"""


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    site, port = Site(tmp_path_factory.mktemp("site")), free_port()
    token = site.python(_RAILWAY).strip()
    process = start_service(site, "web", port)
    process.url, process.port = f"http://127.0.0.1:{port}", port
    process.headers = {"Authorization": f"Bearer {token}", "Accept-Language": "en"}
    try:
        wait_for(lambda: answers(process), "the site")
        yield process
    finally:
        site.stop()


def post(web, address, body=None, **options):
    return requests.post(f"{web.url}/api/v1/{address}", body, headers=web.headers, **options)


def in_chunks(body):
    return (body[start : start + 1000] for start in range(0, len(body), 1000))


def test_a_chunked_train_is_judged_as_any_other(web):
    chunked = post(web, "checks/", in_chunks(TRAIN))
    assert chunked.request.headers["Transfer-Encoding"] == "chunked"
    assert (chunked.status_code, chunked.json()) == (200, post(web, "checks/", TRAIN).json())


@pytest.mark.parametrize(("size", "status"), [(2**20, 200), (2**20 + 1, 413)])
def test_a_chunked_body_has_the_same_limit(web, size, status):
    assert post(web, "checks/", in_chunks(TRAIN.ljust(size))).status_code == status


@pytest.mark.parametrize("address", ["/api/v1/checks/", "/language/"])
@pytest.mark.parametrize("ending", [b"", b"not a size\r\n"])
def test_a_body_that_breaks_off_is_not_taken_for_whole(web, address, ending):
    head = f"POST {address} HTTP/1.1\r\nHost: localhost\r\nAuthorization: {web.headers['Authorization']}\r\n"
    with socket.create_connection(("127.0.0.1", web.port), timeout=30) as client:
        client.sendall(
            b"%sTransfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n%s" % (head.encode(), len(TRAIN), TRAIN, ending)
        )
        client.shutdown(socket.SHUT_WR)
        assert client.makefile("rb").readline().startswith(b"HTTP/1.1 400")


def test_a_chunked_form_is_read(web):
    browser = requests.Session()
    browser.get(f"{web.url}/accounts/sign-in/")
    form = f"csrfmiddlewaretoken={browser.cookies['csrftoken']}&language=en".encode()
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    browser.post(f"{web.url}/language/", in_chunks(form), headers=headers).raise_for_status()
    assert browser.cookies["django_language"] == "en"


def test_with_no_public_address_the_qr_code_opens_this_server_and_the_log_says_so(web):
    assert "BULLETIN_PUBLIC_URL is not set, so the QR codes" in web.log.read_text()
    train = post(web, "trains/", json=train_data(vehicles=consist(10))).json()
    post(web, f"trains/{train['id']}/legs/1/brake-tests/", json={"kind": "complet", **NAMES}).raise_for_status()
    issued = post(web, f"trains/{train['id']}/bulletins/", json={"settings_confirmed": True}).json()
    assert issued["state_url"].startswith(f"{web.url}/b/")
    assert issued["reference"] in requests.get(issued["state_url"]).text
    assert f"this bulletin's QR code points to 127.0.0.1:{web.port}" in web.log.read_text()
