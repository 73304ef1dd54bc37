import io

import pytest

from bulletin.web import chunked


@pytest.mark.parametrize(("size", "status", "passed_on"), [(10, "200", [b"x" * 10]), (11, "413", []), (999, "413", [])])
def test_a_form_is_read_no_further_than_its_limit(monkeypatch, size, status, passed_on):
    monkeypatch.setattr(chunked, "MOST_FORM_BYTES", 10)
    stream, bodies, statuses = io.BytesIO(b"x" * size), [], []

    def application(environ, start_response):
        bodies.append(environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"])))
        start_response("200 OK", [])

    environ = {"REQUEST_METHOD": "POST", "PATH_INFO": "/files/", "wsgi.input": stream, "wsgi.input_terminated": True}
    chunked.measuring_forms(application)(environ, lambda line, headers: statuses.append(line[:3]))
    assert (statuses, bodies, stream.tell()) == ([status], passed_on, min(size, 11))
