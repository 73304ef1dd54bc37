"""A little of everything, and the address of every route over it, for the tests that all routes inherit."""

import re
import uuid
from typing import NamedTuple

import pytest
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from bulletin.accounts.models import Token, Yard
from bulletin.accounts.roles import Role
from bulletin.accounts.tokens import create_token
from bulletin.bench.changes import save_rating
from bulletin.books.changes import copy_book
from bulletin.lines.changes import add_limit
from bulletin.lines.records import LimitRecord
from bulletin.register.changes import TypeRecord, VehicleRecord, record_defect, save_types, save_vehicles
from bulletin.timetables.models import Plan
from bulletin.trains.incidents import declare
from bulletin.trains.records import IncidentRecord
from bulletin.webhooks.changes import ReceiverRecord, add_receiver, pause
from bulletin.webhooks.queueing import queue_news
from regles.physics.catalogue import CALCULATIONS
from tests.support import timetables
from tests.support.bulletins import issue_tested
from tests.support.people import make_user
from tests.support.railway import WAGON, store_network, store_route, store_section, wagon_number
from tests.support.trains import consist, make_train, pass_test
from vehicles.models import Vehicle
from vehicles.reading.validation import validate

_PARAMETER = re.compile(r"[<{](?:(\w+):)?(\w+)[>}]")


class Route(NamedTuple):
    pattern: str
    name: str | None

    @property
    def is_rest(self):
        return self.pattern.startswith("/api/") and self.name != "api:docs"


def routes(resolver=None, prefix="/", namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            yield from routes(entry, pattern, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield Route(pattern, entry.name and namespace + entry.name)


class World:
    def __init__(self):
        self.size = 0
        self.train = make_train(vehicles=consist(12))
        self.examples = self.grow()

    def grow(self):
        """One more of each thing. It gives examples, by a parameter's name or by the word before it."""
        self.size += 1
        name, today = f"x{self.size}", timezone.localdate()
        yard = Yard.objects.create(code=name, name=name)
        person = make_user(Role.AGENT, yard, name=name)
        create_token(name, user=person)
        save_types(None, [validate(TypeRecord, {"code": name, "markings": WAGON})])
        save_vehicles(None, [VehicleRecord(number=name, type=name)])
        defect = record_defect(None, Vehicle.objects.get(type__code=name), "brake")
        trial = CALCULATIONS["wagon-trial"]
        rating = save_rating(None, trial, validate(trial.inputs, trial.example), name, step=2)
        store_network(name, "rfn")
        store_section(f"{self.size}", "Z", network=name)
        store_route(name, f"{self.size}-Z")
        days = {"first_day": today, "last_day": today}
        limit = add_limit(None, LimitRecord(section=f"{self.size}-Z", speed_kmh=60, **days))
        draft = copy_book(None, "rfn", new_id=name)
        receiver = add_receiver(None, ReceiverRecord(name=name, address="https://operations.invalid/"))
        # So that no server on this data calls it.
        pause(None, receiver)
        bulletin = issue_tested(make_train(number=name))
        test = pass_test(self.train)
        incident = IncidentRecord(vehicle=wagon_number(3 * self.size), section=1, record_defect=False)
        declare(None, self.train.pk, None, incident)
        timetables.store_plans(timetables.plan(name, vehicles=[*timetables.by_type(), {"number": name, "load_kg": 0}]))
        run = timetables.check()
        queue_news(receiver)
        return {
            "train_id": self.train.pk,
            "trains": self.train.pk,
            "vehicle_id": self.train.vehicles[1]["id"],
            "test_id": test.pk,
            "bulletins": bulletin.pk,
            "b": bulletin.code,
            "yard_id": yard.pk,
            "yards": yard.code,
            "people": person.pk,
            "tokens": Token.objects.get(name=name).pk,
            "types": name,
            "vehicles": name,
            "defects": defect.pk,
            "sections": f"{self.size}-Z",
            "networks": name,
            "routes": name,
            "limits": limit.pk,
            "ref": f"draft.{draft.pk}",
            "categories": "MA100",
            "plans": Plan.objects.get(number=name).pk,
            "runs": run.pk,
            "ratings": rating.pk,
            "bench": trial.name,
            "receiver_id": receiver.pk,
            "delivery_id": receiver.deliveries.first().pk,
            "imports": "vehicles",
        }

    def address(self, pattern):
        """For a pattern of Django's or a path of the schema's."""

        def example(match):
            word = pattern[: match.start()].rstrip("/").rpartition("/")[2]
            unknown = uuid.UUID(int=1) if match[1] == "uuid" else 1
            return str(self.examples.get(match[2]) or self.examples.get(word) or unknown)

        return _PARAMETER.sub(example, pattern)


@pytest.fixture
def world(railway):
    return World()
