"""The schema is whole, and true. FUZZ_EXAMPLES=100 searches deeper than the suite has time for."""

import json
import os
import re

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.api.reference import openapi
from bulletin.wsgi import application
from tests.support.rest import send
from tests.support.world import routes

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "10"))
SHARES = 4
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
    checks.negative_data_rejection,
]


def test_the_schema_is_valid_openapi(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert (tmp_path / "schema.yaml").read_text().startswith("openapi: 3.1")


def test_every_endpoint_is_served_in_the_schema_with_a_summary(api):
    paths = api.get("/api/v1/schema/").json()["paths"]
    served = {re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route.pattern) for route in routes() if route.is_rest}
    assert served - paths.keys() == {"/api/v1/", "/api/v1/schema/"}
    assert [path for path, methods in paths.items() if not all(each.get("summary") for each in methods.values())] == []


def test_no_two_shapes_share_a_name():
    """They would be told apart by their modules' names, which would end up in generated clients."""
    assert [name for name in openapi()["components"]["schemas"] if "__" in name] == []


def test_the_example_of_a_check_may_leave(api):
    body = openapi()["paths"]["/api/v1/checks/"]["post"]["requestBody"]["content"]["application/json"]
    assert send(api, "POST", "checks/", body["examples"]["Example"]["value"]).json()["verdict"] == "compliant"


@pytest.mark.parametrize(
    ("path", "method", "status", "header"),
    [
        ("bulletins/{bulletin_id}/pdf/", "get", "200", "Bulletin-State"),
        ("trains/", "post", "201", "Location"),
        ("trains/{train_id}/bulletins/", "post", "201", "Location"),
        ("trains/{train_id}/bulletins/", "post", "200", "Idempotent-Replayed"),
        ("imports/vehicles/", "post", "200", "Idempotent-Replayed"),
    ],
)
def test_the_headers_of_an_answer_are_described(path, method, status, header):
    assert header in openapi()["paths"][f"/api/v1/{path}"][method]["responses"][status]["headers"]


def test_every_file_is_first_described_by_the_type_that_generated_clients_know():
    operations = [operation for path in openapi()["paths"].values() for operation in path.values()]
    parts = [part for each in operations for part in (each.get("requestBody", {}), *each["responses"].values())]
    types = [list(part["content"]) for part in parts if "content" in part]
    files = [each for each in types if not any(name.endswith("json") for name in each)]
    assert ["application/octet-stream", "application/pdf"] in files
    assert {each[0] for each in files} == {"application/octet-stream"}


@pytest.fixture
def one_connection(db):
    """As Django's test client does: the test's transaction must outlive each request."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def fuzz(operation, mode, world, headers):
    names = re.findall(r"{(\w+)}", operation.path)
    real = re.fullmatch(re.sub(r"{\w+}", "([^/]+)", operation.path), world.address(operation.path)).groups()

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(operation.as_strategy(generation_mode=mode), st.integers(0, 3))
    def conforms(case, draw):
        # A random id names nothing, so most sound cases are sent to things that exist.
        if mode is GenerationMode.POSITIVE and draw < 3:
            case.path_parameters = dict(zip(names, real, strict=True))
            case.headers.pop("If-Match", None)
        with transaction.atomic():
            case.validate_response(case.call(app=application, headers=headers), checks=CHECKS)
            transaction.set_rollback(True)

    conforms()


@pytest.mark.slow
@pytest.mark.parametrize("share", range(SHARES))
def test_generated_requests_get_the_answers_that_the_schema_describes(world, one_connection, share):
    schema = schemathesis.openapi.from_dict(json.loads(json.dumps(openapi())))
    schema.app = application
    headers = {"Authorization": f"Bearer {create_token('fuzzing', Ability)}"}
    failures = []
    for found in list(schema.get_all_operations())[share::SHARES]:
        for mode in GenerationMode:
            try:
                fuzz(found.ok(), mode, world, headers)
            except (Exception, BaseExceptionGroup) as failure:
                failures.append(f"{found.ok().label}, {mode.value}: {failure}")
    assert not failures, "\n\n".join(failures)
