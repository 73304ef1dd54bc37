"""A device with no browser: it holds a copy, queues changes as the walk's scripts do, and sends them."""

import json
import secrets
import time

from django.utils import timezone, translation

from bulletin.trains.ticking import to_ms
from bulletin.walk.device.calls import Device
from tests.support.people import signed_in
from vehicles import i18n


class Handset:
    def __init__(self, user, train):
        self.user, self.train, self.id = user, train, secrets.token_hex(16)
        self.queue = []
        self.fetch()

    def fetch(self):
        client = signed_in(self.user)
        self._stock = client.get("/walk/stock/").json()["stock"]
        self._take(client.get(f"/walk/trains/{self.train.pk}/").json())

    def _take(self, answer):
        [self.held] = answer["trains"]
        self._engine = Device()
        self._ask("hold_stock", stock=self._stock)
        self._ask("hold_train", train=self.held["copy"], books=answer["books"], language="en")

    def _ask(self, name, **given):
        """The engine sets the language of its process, which here is the site's too."""
        i18n.follow_language(lambda: "en")
        try:
            return json.loads(self._engine.answer(name, json.dumps(given)))
        finally:
            i18n.follow_language(translation.get_language)

    def view(self, leg_start=0):
        return self._ask("view", queue=self.queue, leg_start=leg_start, now_ms=to_ms(timezone.now()))

    def advice(self):
        return self._ask("advice", queue=self.queue, leg_start=0)

    def do(self, action, vehicle="", **fields):
        # No two taps come in one millisecond.
        time.sleep(0.002)
        shown = {name: self.held[name] for name in ("revision", "as_of_ms")}
        made = {"id": secrets.token_hex(16), "do": action, "user": self.user.pk, "at_ms": to_ms(timezone.now())}
        self.queue.append(made | shown | {"vehicle": vehicle, "composition": self.view()["composition"]} | fields)
        return self.queue[-1]

    def add(self, number, load="56", **typed):
        return self.do("add", number, typed={"load": load, **typed})

    def tick(self, kind, *positions, leg_start=0):
        """With no position, every vehicle that the pass stops at."""
        view = self.view(leg_start)
        for card in (view["cards"][index] for index in view["order"]):
            if card["position"] in positions if positions else kind == "handles" or card["is_watched"]:
                self.do("tick", card["number"], tick=kind, shown=card["shown"], leg_start=leg_start)

    def record_test(self, kind="complet", leg_start=0):
        self.do("test", typed={"kind": kind, "applied_by": "Driver", "watched_by": "Tail agent"}, leg_start=leg_start)

    def test_brakes(self):
        kind = self.view()["test"]["kind"]
        self.tick("applied")
        self.tick("released")
        self.record_test(kind)

    def send(self, *, as_user=None, loses_reply=False):
        now_ms = to_ms(timezone.now())
        changes = [{"age_ms": now_ms - change["at_ms"]} | change for change in self.queue]
        response = signed_in(as_user or self.user).post(
            f"/walk/trains/{self.train.pk}/changes/", {"device": self.id, "changes": changes}, "application/json"
        )
        assert response.status_code == 200, response.content
        if not loses_reply:
            self.queue = []
            self._take(response.json())
        self.train.refresh_from_db()

    @property
    def undecided(self):
        return [(each["title"], each["is_held"]) for each in self.held["undecided"]]

    def decide(self, word):
        ids = ",".join(str(each["id"]) for each in self.held["undecided"])
        signed_in(self.user).post(f"/trains/{self.train.pk}/decide/", {"decision": f"{word}:{ids}"})
        self.fetch()
        self.train.refresh_from_db()
