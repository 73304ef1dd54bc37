"""Settings and faults as the yard says them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from regles.engine.document import BrakeState
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

BRAKE_STATES: dict[BrakeState, Message] = {
    "on": Message("in service"),
    "half": Message("half isolated"),
    "isolated": Message("isolated"),
}
TONES = {
    "compliant": "success",
    "restricted": "warning",
    "refused": "error",
    "error": "error",
    "restriction": "warning",
    "warning": "info",
}
SIGNS = {"success": "✔", "warning": "▲", "error": "✖", "info": "i", "ended": "■"}
CALCULATED = {"compliant": Message("Compliant"), "restricted": Message("Compliant, with a restriction")}
GRAVEST_FIRST = ("error", "restriction", "warning")
UNDECIDED = Message("A change made on the ground awaits a decision, so the list may not be the train.")

_VEHICLE_PATH = re.compile(r"vehicles\[(\d+)\]")


def vehicle_index(fault: Fault) -> int | None:
    found = _VEHICLE_PATH.match(str(fault.path))
    return int(found[1]) if found else None


def fault_text(fault: Fault, entries: Sequence[Mapping[str, Any]]) -> str:
    """With the vehicle's place and number, where a document would give a path."""
    index = vehicle_index(fault)
    if index is None:
        return str(fault if isinstance(fault.path, Message) else fault.message)
    number = numbers.display(entries[index]["number"])
    return str(Fault(Message("vehicle {position}, no. {number}", position=index + 1, number=number), fault.message))
