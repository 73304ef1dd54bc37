"""Calling REST: in this process with each answer held against the schema, or on a real server."""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Barrier
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import requests
import schemathesis

from bulletin.api.reference import openapi


@cache
def schema():
    return schemathesis.openapi.from_dict(json.loads(json.dumps(openapi())))


def _headers(given):
    return {name.replace("_", "-"): text for name, text in given.items()}


def send(caller, method, path, body=None, **headers):
    """The answer to a test client, which fails the test unless the schema describes it."""
    address = f"/api/v1/{path}"
    response = caller.generic(
        method, address, json.dumps(body) if body else "", "application/json", headers=_headers(headers)
    )
    operation = schema().find_operation_by_path(method, address.partition("?")[0])
    assert str(response.status_code) in operation.definition.raw["responses"]
    if response.content:
        sent = requests.Request(method, f"http://testserver{address}").prepare()
        received = {name: [text] for name, text in response.items()}
        operation.validate_response(
            schemathesis.Response(response.status_code, received, response.content, sent, 0, False)
        )
    return response


def call(server, token, method, path, body=None, **headers):
    """The status and the JSON of the answer."""
    headers = {"Authorization": f"Bearer {token}", **_headers(headers)}
    request = Request(f"{server.url}/api/v1/{path}", body and json.dumps(body).encode(), headers, method=method)
    try:
        response = urlopen(request, timeout=120)
    except HTTPError as error:
        response = error
    with response:
        return response.status, json.load(response)


def at_once(count, work):
    start = Barrier(count)

    def ready(rank):
        start.wait()
        return work(rank)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(ready, range(count)))
