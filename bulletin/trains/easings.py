"""Changes within a train that let a vehicle count for more. Its bulletin says who made them."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from bulletin.trains.models import Train
from vehicles import numbers
from vehicles.i18n import Message, in_each_language
from vehicles.markings import DEFECTS, DEVICES, Markings
from vehicles.plausibility import brakes_less
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

Entry = dict[str, Any]


def note_easings(train: Train, before: Train, actor: str) -> None:
    """By number, so that loading a list again is no way round it."""
    earlier = before.vehicles_by_key()
    for entry in train.vehicles:
        was = earlier.get(numbers.key(entry["number"]))
        if was is None or was == entry:
            continue
        signed = {"by": actor, "at": timezone.now().isoformat()}
        new = [{"what": in_each_language(change), **signed} for change in _easings(was, entry)]
        if eased := [*was.get("eased", ()), *new]:
            entry["eased"] = eased


def _easings(was: Entry, now: Entry) -> Iterator[Message]:
    declared_before, declared_now = (entry.get("declared", {}).get("braked_t") for entry in (was, now))
    if declared_before is not None and declared_now is None:
        yield Message("declared braked weight of {before} t taken away", before=declared_before)
    elif declared_before is not None and declared_now > declared_before:
        yield Message(
            "declared braked weight raised from {before} to {after} t", before=declared_before, after=declared_now
        )
    if "markings" in was and "markings" not in now:
        yield Message("the train's own markings taken away")
    elif "markings" in was and (raised := raised_markings(was["markings"], now["markings"])):
        yield raised
    for kind, label in DEFECTS.items():
        if was.get("defects", []).count(kind) > now.get("defects", []).count(kind):
            yield cleared(label)


def cleared(defect: Message) -> Message:
    return Message("defect cleared ({defect})", defect=defect)


def raised_markings(before: Entry, after: Entry) -> Message | None:
    """For the data of two `Markings`, where the second brakes more at some mass."""
    try:
        old, new = validate(Markings, before), validate(Markings, after)
    except InputError:
        return None
    if not brakes_less(old, new):
        return None
    return Message("braked weights raised from {before} to {after}", before=_plate(old), after=_plate(new))


def _plate(markings: Markings) -> Message:
    """As “G 26/52, P 26/52, ≥ 44 t, vide-chargé lever”."""
    brake = markings.brake
    rows = [f"{regime} " + "/".join(str(step.marked(regime)) for step in brake.steps) for regime in brake.regimes]
    changes = [f"≥ {step.from_t} t" for step in brake.steps[1:]]
    return Message("“{value}”", value=[*rows, *changes, DEVICES[brake.device]])
