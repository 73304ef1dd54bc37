"""What the REST resources of the register and of lines have in common: each is a row with a code and a history."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from typing import Any

from django.http import Http404
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.api.endpoints import Call, endpoint
from bulletin.api.etags import require_match, tagged
from bulletin.api.lists import Paging, page_of, paged
from bulletin.journal.models import Entry
from bulletin.journal.recording import history
from bulletin.journal.upserts import Changes, Table
from bulletin.records.revisions import lock, newly_created, revision
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, quote, refusal
from vehicles.reading.fields import Name, Strict

MOST_RECORDS = 10_000
BULK_BYTES = 8 * 2**20


class Searching(Paging):
    q: Name | None = Field(default=None, description="Text to search for, as on the page.")


class Trying(Strict):
    dry_run: bool = Field(default=False, description="Say what would change, and change nothing.")


class Upserted(BaseModel):
    created: list[str]
    updated: dict[str, list[str]] = Field(description="The columns that changed, for each key.")
    unchanged: int


class Logged(BaseModel):
    at: datetime.datetime
    actor: str
    text: str
    changes: dict[str, list[Any]] = Field(description="The value before and after, for each column.")


@contextmanager
def _paths_from(old: str, new: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Fault(new + str(each.path).removeprefix(old), each.message) for each in error.faults) from None


def upserted(key: str, save: Callable[[], Changes]) -> Response:
    """`key` is that of the list in the body, and starts the path of each fault."""
    with _paths_from("", key):
        changes = save()
    updated = {each: list(columns) for each, columns in changes.updated.items()}
    return Response({"created": changes.created, "updated": updated, "unchanged": changes.unchanged})


class Resource:
    """One kind of row. `show` gives the row with this key as JSON, or raises `Http404`."""

    def __init__(self, table: Table, show: Callable[[str], object]) -> None:
        self.table, self.show = table, show

    def read(self, key: str, status: int = HTTPStatus.OK) -> Response:
        seen = revision(self.table, key)
        return tagged(self.show(key), status, seen)

    def create(self, key: str, save: Callable[[], object]) -> Response:
        with newly_created(self.table, key), _paths_from("[0].", ""):
            save()
            return self.read(key, HTTPStatus.CREATED)

    def put(self, request: Call, key: str, sent_key: str, save: Callable[[], object]) -> Response:
        if sent_key != key:
            message = Message("The address names {one}, but the body {other}.", one=quote(key), other=quote(sent_key))
            raise refusal(message)
        if not lock(self.table, key):
            require_match(request, None)
            return self.create(key, save)
        self.hold(request, key)
        with _paths_from("[0].", ""):
            save()
        return self.read(key)

    def hold(self, request: Call, key: str) -> None:
        """Lock the row, provided that it is still as If-Match says."""
        if not lock(self.table, key):
            raise Http404
        require_match(request, revision(self.table, key))

    def delete(self, request: Call, key: str, remove: Callable[[], object]) -> Response:
        self.hold(request, key)
        remove()
        return Response(status=HTTPStatus.NO_CONTENT)


class History(APIView):
    kind = ""
    key: Callable[[str], str] = str

    @endpoint(query=Paging, returns=page_of(Logged))
    def get(self, request: Call, query: Paging, **address: str) -> Response:
        """Who changed it, and when.

        Newest first. A history outlives what it speaks of.
        """
        [name] = address.values()
        entries = history(self.kind, self.key(name))
        if not entries.exists():
            raise Http404
        return paged(request, query, entries, _logged)


def _logged(entry: Entry) -> dict[str, object]:
    return {"at": entry.at, "actor": entry.actor, "text": str(entry), "changes": entry.changes}
