"""The work as it is really done: by threads, in `bulletin serve` and in Celery workers."""

import datetime
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import time_machine
from django.db import connection
from django.utils import timezone

from bulletin.issued.models import Event
from bulletin.webhooks import courier, sending
from tests.bulletin.webhooks.support import deliver, subscribe
from tests.support.bulletins import amend, issue_tested
from tests.support.processes import Site
from tests.support.services import wait_for
from tests.support.trains import make_train

pytestmark = pytest.mark.slow

SET_UP = """
from bulletin.accounts.models import Yard
from bulletin.timetables.runs import start_run
from bulletin.webhooks.changes import ReceiverRecord, add_receiver
from tests.support import bulletins, railway, timetables, trains
Yard.objects.create(code="VIL", name="Villeneuve")
railway.store_vehicles()
railway.store_lines()
for address in {addresses}:
    print(add_receiver(None, ReceiverRecord(name=address, address=address)).secret)
issued = [bulletins.issue_tested(trains.make_train(number=number)) for number in "ABC"]
bulletins.amend(issued[0].train, speed_kmh=80)
timetables.store_plans(timetables.plan())
start_run(None, [timetables.MONDAY])
"""
TOLD = ["bulletin.issued"] * 3 + ["bulletin.outdated", "run.finished"]


@pytest.fixture
def make_round(transactional_db, listen, monkeypatch):
    """A round of a courier whose chores don't rest."""
    for name in ("OUTDATINGS_SECONDS", "ENDINGS_SECONDS", "PRUNING_SECONDS"):
        monkeypatch.setattr(courier, name, 0)
    yield courier.Courier().make_round
    for thread in threading.enumerate():
        if thread.name.startswith("webhooks"):
            thread.join()


def test_a_silent_receiver_holds_up_neither_issuing_nor_another(make_round, railway, listen, monkeypatch):
    for name in ("ATTEMPT_SECONDS", "HELD_SECONDS"):
        monkeypatch.setattr(sending, name, 200)
    silent, sound = listen(), listen()
    silent.usual_answer = silent.once_released
    subscribe(silent, "A silent one")
    subscribe(sound, "B")
    try:
        issue_tested(make_train(number="A"))
        wait_for(lambda: make_round() or silent.calls, "the silent receiver to be called")
        issue_tested(make_train(number="B"))
        wait_for(lambda: make_round() or len(sound.calls) == 2, "the other to be told")
        assert len(silent.calls) == 1
    finally:
        silent.released.set()
    wait_for(lambda: make_round() or len(silent.calls) == 2, "the silent one to catch up")


def test_an_outdating_and_an_ending_are_noticed_with_nobody_reading_the_feed(make_round, receiver, listener):
    amend(issue_tested(make_train()).train, speed_kmh=80)
    wait_for(lambda: make_round() or len(listener.calls) == 2, "the outdating")
    with time_machine.travel(timezone.now() + datetime.timedelta(days=5)):
        wait_for(lambda: make_round() or len(listener.calls) >= 3, "the ending")
    told = [(call.json["data"]["kind"], call.json["data"]["reason"]) for call in listener.calls[:3]]
    assert told == [("issued", None), ("outdated", None), ("outdated", "ended")]


def test_senders_that_race_keep_the_order_and_repeat_nothing(transactional_db, receiver, listener):
    bulletin = issue_tested(make_train())
    Event.objects.bulk_create(Event(position=each, bulletin=bulletin, kind="outdated") for each in range(2, 41))
    together = threading.Barrier(4)

    def race():
        with closing(connection):
            together.wait()
            wait_for(lambda: deliver() or len(listener.calls) >= 40, "every message")

    with ThreadPoolExecutor(4) as pool:
        for racing in [pool.submit(race) for _ in range(4)]:
            racing.result()
    assert [call.json["data"]["position"] for call in listener.calls] == list(range(1, 41))


def test_bulletin_serve_delivers_with_no_broker(site, listener):
    secret = site.python(SET_UP.format(addresses=[listener.url])).strip()
    site.serve()
    wait_for(lambda: len(listener.calls) == len(TOLD), "the messages")
    assert sorted(call.verified(secret)["type"] for call in listener.calls) == TOLD


def test_two_workers_deliver_in_order_and_finish_a_run_beside_a_silent_receiver(
    tmp_path, postgres_url, redis_server, listen
):
    silent, sound = listen(), listen()
    silent.usual_answer = silent.once_released
    site = Site(tmp_path / "site", DATABASE_URL=postgres_url, REDIS_URL=redis_server.url)
    try:
        _, secret = site.python(SET_UP.format(addresses=[silent.url, sound.url])).split()
        for _ in range(2):
            site.start("bulletin", "worker", "--processes", "1")
        wait_for(lambda: len(sound.calls) == len(TOLD) and silent.calls, "the messages")
        told = [call.verified(secret) for call in sound.calls]
        assert sorted(each["type"] for each in told) == TOLD
        assert [each["data"]["position"] for each in told if each["type"] != "run.finished"] == [1, 2, 3, 4]
        assert {call.id for call in silent.calls} == {sound.calls[0].id}

        redis_server.stop()
        silent.released.set()
        wait_for(lambda: len({call.id for call in silent.calls}) == len(TOLD), "the rest, with Redis down")
    finally:
        site.stop()
