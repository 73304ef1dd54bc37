"""A receiver on loopback, and a courier's work done in the test's own thread."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from standardwebhooks.webhooks import Webhook

from bulletin.webhooks.changes import ReceiverRecord, add_receiver
from bulletin.webhooks.models import Receiver
from bulletin.webhooks.queueing import queue_news
from bulletin.webhooks.sending import send_due


class Call(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def id(self):
        return self.headers["webhook-id"]

    @property
    def json(self):
        return json.loads(self.body)

    def verified(self, secret):
        return Webhook(secret).verify(self.body, self.headers)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"] or 0))
        self.server.calls.append(Call(self.path, dict(self.headers), body))
        answer = self.server.answers.pop(0) if self.server.answers else self.server.usual_answer
        with suppress(OSError):
            if status := (answer(self) if callable(answer) else answer):
                self.send_response(status)
                self.end_headers()

    def do_GET(self):
        self.do_POST()

    def log_message(self, *_):
        pass


class Listener(ThreadingHTTPServer):
    """It gives its `answers` in turn, then `usual_answer`. Each is a status, or a function of the request's handler."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.calls, self.answers, self.usual_answer, self.released = [], [], 204, threading.Event()
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}/hook"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def types(self):
        return [call.json["type"] for call in self.calls]

    def once_released(self, _handler):
        self.released.wait()
        return 204

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()


def subscribe(listener, name="Operations", **more):
    return add_receiver(None, ReceiverRecord(**{"name": name, "address": listener.url, **more}))


def deliver():
    for receiver in Receiver.objects.all():
        queue_news(receiver)
        send_due(receiver.pk)
