"""Agents who each compose a train and issue its bulletin through the pages, on a server that may die under them."""

import json
import re
import time

import requests

from tests.support.railway import locomotive_number, wagon_number
from tests.support.services import wait_for

YARDS = ("MAN", "VIL")
_CSRF = "x" * 32


def hire(count):
    """In the site's process: prints a session for each agent."""
    from bulletin.accounts.models import User, Yard
    from tests.support.people import signed_in
    from tests.support.railway import store_lines, store_vehicles

    store_vehicles(wagons=count, locomotives=count)
    store_lines()
    yards = [Yard.objects.create(code=code, name=code) for code in YARDS]
    sessions = []
    for rank in range(count):
        user = User.objects.create_user(f"agent{rank}", role="agent")
        user.yards.set(yards)
        sessions.append(signed_in(user).cookies["sessionid"].value)
    print(json.dumps(sessions))


class Agent:
    """Sends again only what got no answer. So whatever the server confirmed and then lost stays lost."""

    def __init__(self, url, rank, session):
        self.url, self.number, self.yard = url, f"train-{rank:02}", YARDS[rank % 2]
        self.vehicles = [locomotive_number(rank + 1), wagon_number(rank + 1)]
        self.cookies = {"sessionid": session, "csrftoken": _CSRF}
        self.added = self.cuts = 0
        self.reference = None

    def work(self):
        train = self._start_train()
        for revision, (number, load) in enumerate(zip(self.vehicles, ("", "56"), strict=True), start=1):
            self._send(f"{train}add/", {"number": number, "load": load, "revision": revision}, if_repeated=409)
            self.added += 1
        test = {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent", "revision": revision + 1}
        self._send(f"{train}brake-test/", test)
        shown = dict(re.findall(r'name="(revision|seen)" value="(\w+)"', self._send(f"{train}issue/").text))
        issued = self._send(f"{train}issue/", {**shown, "settings_confirmed": "on"})
        self.reference = re.search(rf"{self.yard}-\d{{6}}", issued.text)[0]

    def _start_train(self):
        heading = {"yard": self.yard, "number": self.number, "route": "flat", "category": "rfn/MA100"}
        departure = time.strftime("%Y-%m-%dT%H:%M")
        answer = self._send("/trains/new/", {**heading, "departure": departure}, expected=302, if_repeated=422)
        return answer.headers.get("Location") or re.search(r"/trains/\d+/", self._send(f"/?q={self.number}").text)[0]

    def _send(self, path, form=None, expected=200, if_repeated=None):
        """`if_repeated` is the refusal due where the first try was stored, and only its answer was lost."""
        cuts_before = self.cuts
        (answer,) = wait_for(lambda: self._try(path, form), "the server to come back")
        assert answer.status_code in (expected, if_repeated if self.cuts > cuts_before else expected), answer.text
        return answer

    def _try(self, path, form):
        options = {"cookies": self.cookies, "headers": {"X-CSRFToken": _CSRF, "HX-Request": "true"}, "timeout": 120}
        try:
            method = "POST" if form else "GET"
            return [requests.request(method, self.url + path, data=form, allow_redirects=False, **options)]
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            self.cuts += 1
            time.sleep(0.5)
            return []
