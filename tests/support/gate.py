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
        self.is_cut = False
        """As if the network were down, for a service worker too."""
        self.loses_replies_to = None
        """The end of a path. Its requests are served, and their answers never arrive."""

    def __enter__(self):
        with self._changed:
            self._is_open, self.is_cut, self.loses_replies_to = True, False, None

    def __exit__(self, *_exception):
        with self._changed:
            self._is_open = False
            assert self._changed.wait_for(lambda: self._under_way == 0, PATIENCE_S), "A request never ended"

    def __call__(self, environ, start_response):
        with self._changed:
            if self.is_cut or not self._is_open:
                return _unavailable(start_response)
            self._under_way += 1
        try:
            if self.loses_replies_to and environ["PATH_INFO"].endswith(self.loses_replies_to):
                self._whole_answer(environ, lambda *_headers: None)
                return _unavailable(start_response)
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


def _unavailable(start_response):
    start_response("503 Service Unavailable", [("Content-Length", "0")])
    return []
