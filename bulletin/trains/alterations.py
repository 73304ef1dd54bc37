"""What each revision of a train touched."""

from collections.abc import Mapping
from typing import Any

from bulletin.journal.models import Entry
from bulletin.trains.core.ticks import coupling_of
from bulletin.trains.models import Alteration, Train
from vehicles import numbers

ORDER, EVERYTHING = "order", "everything"
_NOT_FIGURES = ("brake_state", "put_back_at", "id")


def brake_of(key: str) -> str:
    return f"brake:{key}"


def figures_of(key: str) -> str:
    return f"figures:{key}"


def note_alteration(train: Train, before: Mapping[str, Any], now: Mapping[str, Any], logged: Entry) -> None:
    """`before` and `now` are states, as an `UndoStep` keeps them."""
    Alteration.objects.create(train=train, revision=train.revision, touched=touched_by(before, now), logged=logged)


def touched_by(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    touched = [ORDER] if coupling_of(before["vehicles"]) != coupling_of(now["vehicles"]) else []
    earlier = {numbers.key(entry["number"]): entry for entry in before["vehicles"]}
    for entry in now["vehicles"]:
        key = numbers.key(entry["number"])
        was = earlier.get(key, {})
        if was == entry:
            continue
        if was.get("brake_state") != entry.get("brake_state"):
            touched.append(brake_of(key))
        if _figures(was) != _figures(entry):
            touched.append(figures_of(key))
    return touched


def _figures(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in entry.items() if name not in _NOT_FIGURES}
