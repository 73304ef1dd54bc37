"""The real site, on an emptied database and under a clock that the machine moves."""

import datetime
import io
import json

import time_machine
from django.core.management import call_command

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.backups.restoring import restore_site
from bulletin.backups.saving import save
from tests.support.people import with_token

# 18:00 in Paris, two nights before summer time. Departures are whole minutes, so none is ever exactly at a deadline.
START = datetime.datetime(2027, 3, 26, 17, 0, 0, 500_000, tzinfo=datetime.UTC)
A_WRITE_TAKES = datetime.timedelta(seconds=1)


class Site:
    def __init__(self):
        self.now = START
        self._travel = time_machine.travel(START.timestamp(), tick=False)
        self._clock = self._travel.start()
        _empty()
        self._client = with_token(create_token("yard", scopes=list(Ability)))

    def close(self):
        self._travel.stop()

    def wait(self, duration):
        self.now += duration
        self._clock.move_to(self.now.timestamp())

    def read(self, path):
        answer = self._client.get(f"/api/v1/{path}")
        assert answer.status_code == 200, answer.content
        return answer.json()

    def ask(self, method, path, body=None, *, may_refuse=(), headers=None):
        """Any refusal but those allowed fails the run."""
        self.wait(A_WRITE_TAKES)
        sent = "" if body is None else json.dumps(body)
        answer = self._client.generic(method, f"/api/v1/{path}", sent, "application/json", headers=headers)
        assert answer.status_code < 300 or answer.status_code in may_refuse, f"{method} {path}: {answer.content}"
        return answer

    def back_up(self):
        file = io.BytesIO()
        save(file)
        return file.getvalue()

    def restore(self, backup, *, nothing_lost):
        self.wait(datetime.timedelta(minutes=10))
        _empty()
        restore_site(io.BytesIO(backup), nothing_lost=nothing_lost)


def _empty():
    call_command("flush", interactive=False, inhibit_post_migrate=True)
