"""Agents of two yards who all issue at once, each with a double click, while a program follows the feed."""

import copy
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import connection, transaction

from bulletin.accounts.models import Yard
from bulletin.issued import feed
from bulletin.issued.issuing import issue
from bulletin.issued.models import Bulletin
from tests.support.bulletins import amend
from tests.support.railway import store_lines, store_vehicles
from tests.support.trains import consist, make_train, pass_test

YARDS = ("MAN", "VIL")


def rush(trains_a_yard):
    store_vehicles()
    store_lines()
    trains = []
    for code in YARDS:
        Yard.objects.create(code=code, name=code)
        trains += [make_train(yard=code, number=str(rank), vehicles=consist(1)) for rank in range(trains_a_yard)]
    for train in trains:
        pass_test(train)
    together, ended = threading.Barrier(2 * len(trains), timeout=120), threading.Event()

    def click(train):
        with closing(connection):
            together.wait()
            # An issue that fails at the last moment must give its number back.
            if train.number == "0":
                with transaction.atomic():
                    issue(None, train.pk, settings_confirmed=True)
                    transaction.set_rollback(True)
            first = issue(None, train.pk, settings_confirmed=True)
            together.wait()
            return first.reference, issue(None, amend(train, speed_kmh=80).pk, settings_confirmed=True).reference

    def follow():
        seen = []
        with closing(connection):
            while True:
                was_over = ended.wait(0.05)
                seen += feed.events_after(seen[-1].position if seen else 0, 500)
                if was_over:
                    return [(event.position, event.bulletin.reference, event.kind) for event in seen]

    with ThreadPoolExecutor(2 * len(trains) + 2) as pool:
        followers = [pool.submit(follow) for _ in range(2)]
        try:
            answers = list(pool.map(click, [copy.copy(train) for train in trains * 2]))
        finally:
            ended.set()
    stored = sorted(Bulletin.objects.values_list("reference", flat=True))
    print(json.dumps({"answers": answers, "stored": stored, "followed": [each.result() for each in followers]}))
