"""What an import changes, as the page, REST and the command tell it."""

import hashlib
from itertools import islice
from typing import Any, NamedTuple

from django.db import transaction
from pydantic import BaseModel, Field

from bulletin.accounts.models import User
from bulletin.exchange.kinds import Kind
from bulletin.journal.upserts import Changes
from bulletin.web.conflicts import StaleError
from bulletin.web.labels import field_name, plain
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.models import VehicleType

MOST_LISTED = 200


class Difference(NamedTuple):
    name: str
    before: str
    after: str


class ImportCounts(BaseModel):
    created: int
    updated: int
    unchanged: int


class ImportResult(BaseModel):
    dry_run: bool
    counts: ImportCounts
    created: list[str] = Field(description=f"The keys of the first {MOST_LISTED}.")
    updated: dict[str, dict[str, list[Any]]] = Field(
        description=f"For the first {MOST_LISTED}, by key: each field that changes, before and after."
    )
    remarks: list[str] = Field(default=[], description="Present where rows were struck through or hidden.")


def _listed_updates(changes: Changes) -> dict[str, dict[str, tuple[Any, Any]]]:
    """A type is named by its code, which means something to the reader."""
    listed = {key: dict(fields) for key, fields in islice(changes.updated.items(), MOST_LISTED)}
    ids = {each for fields in listed.values() for each in fields.get("type_id", ())}
    type_codes = dict(VehicleType.objects.filter(pk__in=ids - {None}).values_list("pk", "code"))
    for fields in listed.values():
        if "type_id" in fields:
            before, after = fields["type_id"]
            fields["type_id"] = (type_codes.get(before), type_codes.get(after))
    return listed


def result(changes: Changes, dry_run: bool) -> dict[str, Any]:
    """An `ImportResult`, with exact numbers."""
    updated = {
        key: {name.removesuffix("_id"): values for name, values in fields.items()}
        for key, fields in _listed_updates(changes).items()
    }
    return {
        "dry_run": dry_run,
        "counts": changes.counts(),
        "created": changes.created[:MOST_LISTED],
        "updated": updated,
        **({"remarks": list(map(str, changes.remarks))} if changes.remarks else {}),
    }


def created(changes: Changes) -> list[str]:
    return [numbers.display(key) for key in changes.created[:MOST_LISTED]]


def updated(changes: Changes) -> dict[str, list[Difference]]:
    return {
        numbers.display(key): [Difference(field_name(name), *map(plain, values)) for name, values in fields.items()]
        for key, fields in _listed_updates(changes).items()
    }


def summary(changes: Changes) -> Message:
    return Message("new: {created}, changed: {updated}, unchanged: {unchanged}", **changes.counts())


def fingerprint(changes: Changes) -> str:
    digest = hashlib.sha256(repr(changes.created).encode())
    for update in changes.updated.items():
        digest.update(repr(update).encode())
    return digest.hexdigest()


@transaction.atomic
def load_as_previewed(user: User, kind: Kind, content: bytes, previewed: str) -> Changes:
    """Nothing is stored unless the changes are still those whose fingerprint the user was shown."""
    changes = kind.load(user, content, False)
    if fingerprint(changes) != previewed:
        raise StaleError(Message("Someone has changed this data since the preview. Nothing was imported: look again."))
    return changes
