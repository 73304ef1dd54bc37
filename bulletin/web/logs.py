"""Log lines that name their request, and that no user's text can forge."""

import logging
from contextvars import ContextVar

META_KEY = "bulletin.request_id"

request_id: ContextVar[str] = ContextVar("request_id", default="-")


class Lines(logging.Formatter):
    """`time level request-id logger: message`. Each line of a traceback has the same head, then a bar."""

    def format(self, record: logging.LogRecord) -> str:
        # Django logs a refusal after the middleware has returned, and passes the request along.
        request = getattr(getattr(record, "request", None), "META", {}).get(META_KEY) or request_id.get()
        head = f"{self.formatTime(record, '%Y-%m-%dT%H:%M:%S%z')} {record.levelname} {request} {record.name}"
        trace = self.formatException(record.exc_info).split("\n") if record.exc_info else []
        lines = [f"{head}: {record.getMessage()}", *(f"{head} | {line}" for line in trace)]
        return "\n".join(map(_printable, lines))


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() or each == "\N{NO-BREAK SPACE}" else ascii(each)[1:-1] for each in text)
