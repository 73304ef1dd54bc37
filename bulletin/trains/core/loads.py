"""A vehicle's load as it is declared, weighed and declared again."""

from collections.abc import Callable, Sequence
from typing import Any

from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

Entry = dict[str, Any]


def keep_weighing(entry: Entry, before: Entry) -> Entry:
    """A list that says nothing of a weighing doesn't undo it, unless it gives a load that is heavier still."""
    weighed_kg = before.get("weighed_load_kg")
    if weighed_kg is None or "weighed_load_kg" in entry:
        return dict(entry)
    load_kg = _declared_load_kg(entry)
    is_heavier = load_kg is not None and load_kg > weighed_kg and load_kg != _declared_load_kg(before)
    return dict(entry) if is_heavier else {**entry, "weighed_load_kg": weighed_kg}


def _declared_load_kg(entry: Entry) -> int | None:
    """With a gross mass and no tare, the most that the load can be."""
    declared = entry.get("declared", {})
    if "load_kg" in entry or "gross_kg" not in declared:
        return entry.get("load_kg")
    return int(declared["gross_kg"] - declared.get("tare_kg", 0))


def implied_tare_kg(entry: Entry) -> int | None:
    """The declared gross mass less the declared load, where the tare itself isn't declared."""
    declared = entry.get("declared") or {}
    if not declared.get("gross_kg") or declared.get("tare_kg") or entry.get("load_kg") is None:
        return None
    return int(declared["gross_kg"] - entry["load_kg"])


def with_tare(entry: Entry) -> Entry:
    """Before a load is changed, keep the tare that it and the declared gross mass imply."""
    tare_kg = implied_tare_kg(entry)
    return entry if tare_kg is None else {**entry, "declared": {**entry["declared"], "tare_kg": tare_kg}}


def settle_loads(entries: Sequence[Entry], before: Sequence[Entry], is_registered: Callable[[str], bool]) -> None:
    """What a change of load brings with it, whichever edit made it. `is_registered` takes a key."""
    earlier = {entry["id"]: entry for entry in before}
    for index, entry in enumerate(entries):
        was = earlier.get(entry.get("id"))
        if was is None:
            continue
        load_kg, weighed_kg = entry.get("load_kg"), entry.get("weighed_load_kg")
        is_redeclared, is_reweighed = load_kg != was.get("load_kg"), weighed_kg != was.get("weighed_load_kg")
        # A later, heavier load counts. A lighter one waits until the weighing is taken back.
        if is_redeclared and not is_reweighed and weighed_kg is not None and (load_kg or 0) > weighed_kg:
            del entry["weighed_load_kg"]
        if (is_redeclared or is_reweighed) and "declared" in entry and _same_masses(entry["declared"], was):
            _keep_declared_true(entry, was, index, is_registered)


def _same_masses(declared: Entry, was: Entry) -> bool:
    before = was.get("declared")
    return before is not None and all(declared.get(key) == before.get(key) for key in ("tare_kg", "gross_kg"))


def _keep_declared_true(entry: Entry, was: Entry, index: int, is_registered: Callable[[str], bool]) -> None:
    """The figures were declared with the earlier load, and the gross mass among them must not hide the new one."""
    tare_kg = with_tare(was)["declared"].get("tare_kg")
    declared = entry["declared"] = entry["declared"] | ({"tare_kg": tare_kg} if tare_kg else {})
    if "gross_kg" not in declared:
        return
    has_tare = "tare_kg" in declared or "markings" in entry or is_registered(numbers.key(entry["number"]))
    if not has_tare:
        message = Message("Only its gross mass is known. Give its tare too, so that a load can be added to it.")
        raise refusal(message, f"vehicles[{index}].declared.tare_kg")
    if "braked_t" not in declared:
        del declared["gross_kg"]
