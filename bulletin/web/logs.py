"""Log lines that name their request, and that no user's text can forge."""

import datetime
import json
import logging
from contextvars import ContextVar

META_KEY = "bulletin.request_id"
TASK_HEADER = "bulletin_request_id"
NO_REQUEST = "-"

request_id: ContextVar[str] = ContextVar("request_id", default=NO_REQUEST)

_USUAL_ATTRIBUTES = {*vars(logging.makeLogRecord({})), "message", "asctime"}


class Lines(logging.Formatter):
    """`time level request-id logger: message`. Each line of a traceback has the same head, then a bar."""

    def format(self, record: logging.LogRecord) -> str:
        time = self.formatTime(record, "%Y-%m-%dT%H:%M:%S%z")
        head = f"{time} {record.levelname} {_request_of(record)} {record.name}"
        trace = _traceback(self, record)
        lines = [f"{head}: {record.getMessage()}", *(f"{head} | {line}" for line in trace.split("\n") if trace)]
        return "\n".join(map(_printable, lines))


class JsonLines(logging.Formatter):
    """One object a line, in ASCII. The texts and numbers in a record's `extra` become keys."""

    def format(self, record: logging.LogRecord) -> str:
        request = _request_of(record)
        entry: dict[str, object] = {
            "time": datetime.datetime.fromtimestamp(record.created, datetime.UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "request_id": None if request == NO_REQUEST else request,
            "message": record.getMessage(),
        }
        if trace := _traceback(self, record):
            entry["traceback"] = trace
        for key, value in vars(record).items():
            if key not in _USUAL_ATTRIBUTES and isinstance(value, (str, int, float)):
                entry.setdefault(key, value)
        return json.dumps(entry)


FORMATTERS = {"text": Lines, "json": JsonLines}


def _request_of(record: logging.LogRecord) -> str:
    # Django logs a refusal after the middleware has returned, and passes the request along.
    return getattr(getattr(record, "request", None), "META", {}).get(META_KEY) or request_id.get()


def _traceback(formatter: logging.Formatter, record: logging.LogRecord) -> str:
    # Anyone can send a wrong Host, and its traceback would say nothing.
    if not record.exc_info or record.name == "django.security.DisallowedHost":
        return ""
    return formatter.formatException(record.exc_info)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() or each == "\N{NO-BREAK SPACE}" else ascii(each)[1:-1] for each in text)
