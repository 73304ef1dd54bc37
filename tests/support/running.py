"""A train's life by REST, under a clock that the test moves."""

import datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine

from tests.support.rest import send
from tests.support.trains import consist, train_data

NAMES = {"applied_by": "Driver", "watched_by": "Tail agent"}


class Clock:
    def __init__(self, traveller):
        self._traveller = traveller

    def pass_by(self, **span):
        self._traveller.shift(datetime.timedelta(**span))


@pytest.fixture
def clock():
    """It starts on 12 January 2027 at 22:00 in Paris, and runs."""
    evening = datetime.datetime(2027, 1, 12, 22, tzinfo=ZoneInfo("Europe/Paris"))
    with time_machine.travel(evening.timestamp()) as traveller:
        yield Clock(traveller)


class Running:
    """A locomotive and ten wagons of 80 t, unless told otherwise, as the operations system sees them."""

    def __init__(self, api, **changes):
        self.api = api
        created = send(api, "POST", "trains/", train_data(**{"vehicles": consist(10), **changes}))
        assert created.status_code == 201, created.json()
        self.id = created.json()["id"]

    def call(self, method, path="", body=None, **headers):
        return send(self.api, method, f"trains/{self.id}/{path}", body, **headers)

    def read(self):
        return self.call("GET").json()

    def leg(self, number=1):
        return self.read()["legs"][number - 1]

    def put(self, **changes):
        return self.call("PUT", body={**self.read()["train"], **changes})

    def shunt(self, change):
        vehicles = self.read()["train"]["vehicles"]
        change(vehicles)
        assert self.put(vehicles=vehicles).status_code == 200

    def test(self, kind="complet", leg=1, **more):
        recorded = self.call("POST", f"legs/{leg}/brake-tests/", {"kind": kind, **NAMES, **more})
        assert recorded.status_code == 201, recorded.json()
        return recorded.json()

    def due(self, leg=1):
        due = self.leg(leg)["brake_test"]["due"]
        return due and (due["kind"], due["positions"])

    def issue(self, leg=1, **headers):
        return self.call("POST", "bulletins/", {"settings_confirmed": True, "leg": leg}, **headers)

    def clear(self):
        """Test and issue. Gives the bulletin."""
        self.test()
        issued = self.issue()
        assert issued.status_code == 201, issued.json()
        return issued.json()

    def now(self, bulletin):
        return send(self.api, "GET", f"bulletins/{bulletin['id']}/").json()

    def state(self, bulletin):
        return self.now(bulletin)["state"]

    def said(self, code):
        return [found["message"] for found in self.leg()["result"]["findings"] if found["code"] == code]
