"""The schema of each release is kept beside this file. docs/architecture.md says how to write it at a release."""

import json
from pathlib import Path

import pytest

from bulletin.api.reference import openapi
from tests.compatibility.openapi import breaks

CHECKS = "/api/v1/checks/"
FIRST = Path(__file__).with_name("openapi.json")


def released(path=FIRST):
    return json.loads(path.read_text())


@pytest.mark.parametrize("path", [FIRST, *sorted(FIRST.with_name("schemas").iterdir())], ids=lambda path: path.stem)
def test_a_program_written_for_a_release_still_works(path):
    assert breaks(released(path), openapi()) == []


def changed(change):
    later = released()
    change(later["paths"], later["components"]["schemas"])
    return breaks(released(), later)


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (lambda paths, shapes: paths.pop(CHECKS), "POST /api/v1/checks/: removed"),
        (lambda paths, shapes: paths[CHECKS]["post"].pop("parameters"), "parameters.remedies: removed"),
        (lambda paths, shapes: paths[CHECKS]["post"]["parameters"][0].update(required=True), "newly required"),
        (lambda paths, shapes: paths[CHECKS]["post"]["responses"].pop("200"), "200: removed"),
        (lambda paths, shapes: shapes["ResultTotals"]["properties"].pop("braked_t"), "braked_t: removed"),
        (lambda paths, shapes: shapes["ResultTotals"]["required"].remove("axles"), "axles: may now be absent"),
        (lambda paths, shapes: shapes["ResultBook"]["properties"]["id"].update(type="integer"), "may now be integer"),
        (lambda paths, shapes: shapes["VehicleEntry"]["required"].append("lever"), "lever: newly required"),
        (lambda paths, shapes: shapes["Markings"]["properties"]["axles"].update(maximum=8), "stricter maximum"),
        (lambda paths, shapes: shapes["VehicleEntry"]["properties"]["load_kg"]["anyOf"].pop(), "no longer takes null"),
        (lambda paths, shapes: shapes["VehicleEntry"]["properties"]["brake_state"]["enum"].pop(), "'isolated' removed"),
    ],
)
def test_each_kind_of_break_is_noticed(change, found):
    assert [each for each in changed(change) if each.endswith(found)] != []


def test_additions_break_nothing():
    def add(paths, shapes):
        paths["/api/v1/new/"] = paths[CHECKS]
        shapes["Markings"]["properties"]["silent"] = {"type": "boolean"}
        shapes["Markings"]["properties"]["axles"]["maximum"] = 40
        shapes["ResultTotals"]["properties"]["coaches"] = {"type": "integer"}
        shapes["ResultTotals"]["required"].append("coaches")

    assert changed(add) == []
