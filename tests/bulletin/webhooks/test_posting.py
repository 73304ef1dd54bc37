"""One request, against receivers that misbehave."""

import socket
import ssl
import subprocess
import time

import pytest

from bulletin.webhooks import addresses, posting
from bulletin.webhooks.posting import Answer
from vehicles.reading.faults import InputError

FORBIDDEN = ["169.254.169.254", "fe80::1", "::ffff:169.254.169.254", "64:ff9b::a9fe:a9fe", "2002:a9fe:a9fe::1"]
FORBIDDEN += ["fd00:ec2::254", "100.100.100.200", "0.0.0.0", "224.0.0.1"]


def post(address, seconds=60):
    return posting.post(address, {}, b"{}", time.monotonic() + seconds)


def raw(start, repeated=b"", pause=0):
    """An answer of these bytes. It never ends if some are `repeated`."""

    def answer(handler):
        handler.wfile.write(start)
        while repeated and not handler.server.released.wait(pause):
            handler.wfile.write(repeated)

    return answer


@pytest.fixture
def resolve(monkeypatch):
    """Every name leads to the addresses given. No socket can be opened, so a broken guard calls nobody."""

    def refuse(*_, **__):
        pytest.fail("A connection was attempted")

    def to(*numbers):
        monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [(0, 0, 0, "", (each, 80)) for each in numbers])

    monkeypatch.setattr(socket, "create_connection", refuse)
    monkeypatch.setattr(socket, "socket", refuse)
    return to


@pytest.mark.parametrize("number", FORBIDDEN)
def test_a_forbidden_address_is_refused_when_typed_and_when_a_name_leads_to_it(resolve, number):
    resolve("127.0.0.1", number)
    with pytest.raises(InputError, match="not allowed"):
        addresses.check(f"http://[{number}]/" if ":" in number else f"http://{number}/")
    assert post("http://operations.invalid/") == Answer(problem="forbidden-host")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("http://2852039166/", "not allowed"),
        ("http://0xa9.0xfe.0251.0376/", "not allowed"),
        ("http://[fd00:ec2::254%251]/", "not allowed"),
        ("http://Metadata.Google.Internal./", "not allowed"),
        ("ftp://operations.invalid/", "whole address"),
        ("operations.invalid/hook", "whole address"),
        ("https:///hook", "whole address"),
        ("https://a..b/", "whole address"),
        ("https://[::1/", "whole address"),
        ("https://operations.invalid:99999/", "whole address"),
        ("https://operations.invalid:0/", "whole address"),
        ("https://me:hunter2@operations.invalid/", "password out"),
        ("https://operations.invalid/?key=a#hunter2", "would not be sent"),
        ("https://operations.invalid/a\r\nb", "no space"),
        ("https://opérations.invalid/", "no accent"),
    ],
)
def test_a_bad_address_is_refused_with_its_cause(address, cause):
    with pytest.raises(InputError, match=cause) as refused:
        addresses.check(address)
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize("host", ["10.1.2.3:8443", "[fd12::1]", "localhost", "ops_1", "Operations.invalid."])
def test_private_hosts_are_allowed(host):
    assert addresses.check(f"https://{host}/a@b?key=c") is None


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_a_failure_and_is_not_followed(listen, status):
    first, elsewhere = listen(), listen()
    first.answers = [raw(f"HTTP/1.1 {status} Moved\r\nLocation: {elsewhere.url}\r\n\r\n".encode())]
    answer = post(first.url)
    assert (answer.status, answer.is_success, len(first.calls), elsewhere.calls) == (status, False, 1, [])


def test_neither_a_proxy_nor_netrc_is_used(listen, monkeypatch, tmp_path):
    listener, proxy = listen(), listen()
    (tmp_path / ".netrc").write_text("default login me password hunter2")
    environment = {"http_proxy": proxy.url, "all_proxy": proxy.url, "no_proxy": "", "NETRC": tmp_path / ".netrc"}
    for name, value in environment.items():
        monkeypatch.setenv(name, str(value))
    assert post(f"{listener.url}?key=a%20b") == Answer(204)
    ((path, headers, _),) = listener.calls
    assert (path, "Authorization" in headers, proxy.calls) == ("/hook?key=a%20b", False, [])


@pytest.mark.parametrize(
    "answer",
    [
        lambda handler: handler.server.once_released(handler),
        raw(b"HTTP/1.1 200 OK\r\nSlow: ", b"x", 0.02),
        raw(b"", b"HTTP/1.1 100 Continue\r\n\r\n", 0.02),
    ],
    ids=["silent", "dripping", "always continuing"],
)
def test_an_answer_that_never_ends_is_cut_off(listener, answer):
    listener.answers = [answer]
    assert post(listener.url, seconds=0.3) == Answer(problem="too-slow")


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (raw(b"HTTP/1.1 200 OK\r\n\r\n", b"x" * 65536), Answer(200)),
        (raw(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nnonsense\r\n"), Answer(200)),
        (raw(b"HTTP/1.1 200 OK\r\nHuge: ", b"x" * 65536), Answer(problem="not-http")),
        (raw(b"SSH-2.0\r\n"), Answer(problem="not-http")),
        (raw(b""), Answer(problem="not-http")),
    ],
    ids=["endless body", "broken body", "endless header", "another protocol", "hangs up"],
)
def test_an_odd_answer_is_read_no_further_than_needed(listener, answer, outcome):
    listener.answers = [answer]
    assert post(listener.url) == outcome


def test_a_closed_port_and_an_unknown_name_are_told_apart(monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert post(f"http://127.0.0.1:{closed.getsockname()[1]}/") == Answer(problem="unreachable")

    def unknown(*_, **__):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert post("http://operations.invalid/") == Answer(problem="unknown-host")


@pytest.mark.slow
def test_https_needs_a_trusted_certificate_for_the_host_and_has_the_same_limit(listen, tmp_path, monkeypatch):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), *options], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    listener = listen(tls)
    monkeypatch.setattr(posting, "_tls", posting._tls.__wrapped__)

    assert post(listener.url) == Answer(problem="certificate")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert post(listener.url) == Answer(204)
    found = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda _, *others, **named: found("127.0.0.1", *others, **named))
    assert post(listener.url.replace("127.0.0.1", "operations.invalid")) == Answer(problem="certificate")
    listener.answers = [raw(b"HTTP/1.1 200 OK\r\nSlow: ", b"x", 0.02)]
    assert post(listener.url, seconds=1) == Answer(problem="too-slow")
