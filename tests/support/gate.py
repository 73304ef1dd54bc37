"""Keeps a live server's threads out of the database between two tests."""

import threading

PATIENCE_S = 90


class Gate:
    """A WSGI application around another. It is open within a `with` block, whose end waits for the requests under way.

    A request outlives the page that sent it. Left running while the database is emptied, it deadlocks PostgreSQL.
    """

    def __init__(self, application):
        self._application = application
        self._changed = threading.Condition()
        self._is_open, self._under_way = False, 0

    def __enter__(self):
        with self._changed:
            self._is_open = True

    def __exit__(self, *_exception):
        with self._changed:
            self._is_open = False
            assert self._changed.wait_for(lambda: self._under_way == 0, PATIENCE_S), "A request never ended"

    def __call__(self, environ, start_response):
        with self._changed:
            if not self._is_open:
                start_response("503 Service Unavailable", [("Content-Length", "0")])
                return []
            self._under_way += 1
        try:
            return self._whole_answer(environ, start_response)
        finally:
            with self._changed:
                self._under_way -= 1
                self._changed.notify_all()

    def _whole_answer(self, environ, start_response):
        """A streamed answer still reads the database, and so does closing any answer."""
        response = self._application(environ, start_response)
        try:
            return [b"".join(response)]
        finally:
            response.close()
