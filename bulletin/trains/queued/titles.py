"""A queued change in a few words."""

from collections.abc import Mapping
from typing import Any

from vehicles import numbers
from vehicles.i18n import Message, phrase

LONGEST_SHOWN = 40
TITLES = {
    "add": phrase("Add {number}"),
    "isolate": phrase("Isolate {number}"),
    "restore": phrase("Put the brake of {number} back on"),
    "correct": phrase("Edit {number}"),
    "up": phrase("Move {number} towards the head"),
    "down": phrase("Move {number} towards the tail"),
    "remove": phrase("Take out {number}"),
    "turn": phrase("Turn the list round"),
    "remedy": phrase("Apply a remedy"),
    "undo": phrase("Undo the last change"),
    "tick": phrase("Tick {number}"),
    "test": phrase("Record the test"),
}
"""By action. A device fills them in for its own queue."""


def title_of(change: Mapping[str, Any]) -> Message:
    """The change may be one that this release can't read."""
    template = TITLES.get(str(change.get("do")), phrase("A change that can't be read"))
    title = Message(template, number=numbers.display(_shown(change.get("vehicle", ""))))
    typed = change.get("typed")
    load = _shown(typed.get("load", "")) if isinstance(typed, dict) else ""
    return Message("{change}, load {load} t", change=title, load=load) if load else title


def _shown(value: object) -> str:
    return "".join(filter(str.isprintable, str(value)[:LONGEST_SHOWN]))
