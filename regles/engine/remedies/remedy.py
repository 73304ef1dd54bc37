"""A remedy as it is offered: in words for the yard, and as changes to a train document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from regles.engine.naming import Naming
from regles.engine.remedies.plan import Handle
from regles.engine.remedies.trial import Trial
from regles.engine.result import Assessment
from regles.engine.train import Train
from vehicles.i18n import Message, in_sequence
from vehicles.markings import LEVERS


class Listing:
    """Names the vehicles of a search as they were listed, which is not their order once a train has reversed."""

    def __init__(self, train: Train, positions: Sequence[int] = ()) -> None:
        self._names = Naming(train)
        self._positions = positions or range(1, len(train.vehicles) + 1)

    def position(self, rank: int) -> int:
        return self._positions[rank - 1]

    def name(self, rank: int) -> Message:
        return self._names.name(self.position(rank))

    def every(self, ranks: Iterable[int]) -> Message:
        return self._names.every(map(self.position, ranks))


@dataclass(frozen=True, slots=True)
class Remedy:
    """Positions are those of the train before the remedy, from 1; but in `assessment`, those of the amended train."""

    summary: Message
    assessment: Assessment
    order: Sequence[int]
    """Those left out are set off."""
    settings: Mapping[int, Mapping[str, object]]
    """Keys of a vehicle's entry. A regime of None leaves it to the setting list."""
    train_changes: Mapping[str, object]
    steps: Sequence[Message]
    """The sentences of the summary."""
    work: int

    @classmethod
    def of(cls, trial: Trial, listing: Listing | None = None) -> "Remedy":
        plan, listing = trial.plan, listing or Listing(trial.before.train)
        # On the line, a new setting list may be the whole cure, and differ only after the reversal.
        steps = list(_steps(trial, listing)) or [Message("At the reversal, follow the new setting list.")]
        summary = in_sequence(*steps)
        changes: dict[str, object] = {key: value for key, value in plan.train_changes}  # noqa: C416
        order = [listing.position(rank) for rank in plan.order]
        settings = {listing.position(rank): handles for rank, handles in plan.handles().items()}
        return cls(summary, trial.assessment, order, settings, changes, steps, trial.work)

    def amend(self, document: Mapping[str, Any]) -> dict[str, Any]:
        """A copy of the train's document with the remedy applied. Keys that it doesn't touch stay as they are."""
        entries = document["vehicles"]
        vehicles = [_updated(entries[position - 1], self.settings.get(position, {})) for position in self.order]
        return {**_updated(document, self.train_changes), "vehicles": vehicles}


def _updated(values: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    return {key: value for key, value in {**values, **changes}.items() if value is not None or key not in changes}


def _steps(trial: Trial, names: Listing) -> Iterator[Message]:
    plan = trial.plan
    if trial.splits:
        yield Message(
            "As a last choice, split the train: of {count} hauled vehicles it keeps {kept}. "
            "Leave for another train: {vehicles}.",
            count=trial.hauled_off + len(trial.hauled),
            kept=len(trial.hauled),
            vehicles=names.every(plan.off),
        )
    changes = dict(plan.train_changes)
    if category := changes.get("category"):
        speed = trial.before.train.book.categories[category].speed.value
        yield Message("Run as {category}, at most {speed} km/h.", category=category, speed=speed)
    if changes.get("braking", trial.before.braking) != trial.before.braking:
        yield Message("Brake the train in {braking}.", braking=changes["braking"])
    if plan.off and not trial.splits:
        yield Message("Set off: {vehicles}.", vehicles=names.every(plan.off))
    for first, second in plan.swaps:
        yield Message("Swap {first} and {second}.", first=names.name(first), second=names.name(second))
    for position in () if plan.swaps else plan.moved:
        if ahead := plan.order[: plan.order.index(position)]:
            yield Message("Put {vehicle} behind {other}.", vehicle=names.name(position), other=names.name(ahead[-1]))
        else:
            yield Message("Put {vehicle} at the head.", vehicle=names.name(position))
    groups: dict[tuple[Handle, str | bool | None], list[int]] = {}
    for position, handle, value in plan.settings:
        groups.setdefault((handle, value), []).append(position)
    if trial.represcribed:
        groups.setdefault(("regime", None), []).extend(trial.represcribed)
    for (handle, value), positions in groups.items():
        yield _turn(handle, value, names.every(positions))


def _turn(handle: Handle, value: str | bool | None, vehicles: Message) -> Message:
    if handle == "lever":
        lever = next(label for position, label in LEVERS.items() if position == value)
        return Message("Turn the lever to “{lever}”: {vehicles}.", lever=lever, vehicles=vehicles)
    if handle == "brake_state":
        return Message("Isolate the brake: {vehicles}.", vehicles=vehicles)
    if handle == "pipe_closed_behind":
        return Message("Open the cock behind: {vehicles}. Then test the continuity.", vehicles=vehicles)
    if handle == "hand_brake_manned":
        return Message("Man the screw brake: {vehicles}.", vehicles=vehicles)
    if value is None:
        return Message("Set as in the new setting list: {vehicles}.", vehicles=vehicles)
    return Message("Turn the regime handle to {regime}: {vehicles}.", regime=value, vehicles=vehicles)
