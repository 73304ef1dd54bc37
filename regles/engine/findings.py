"""What the engine has to say about a train, and the rule behind each remark."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from typing import Literal

from regles.engine.document import Section
from regles.engine.figures import Citation
from regles.engine.train import Train, Vehicle
from vehicles import numbers
from vehicles.i18n import Message

Severity = Literal["error", "restriction", "warning"]

MOST_NAMED = 5

# Each code has one severity, and a title that says it in a few words.
KINDS: dict[str, tuple[Severity, Message]] = {
    "no-locomotive": ("error", Message("No working locomotive")),
    "not-covered": ("error", Message("Train not covered by the rules")),
    "book-retired": ("error", Message("Rules that clear no more trains")),
    "route-broken": ("error", Message("Route with a gap")),
    "vehicle-unknown": ("error", Message("Unknown vehicle")),
    "number-invalid": ("error", Message("Mistyped number")),
    "number-duplicate": ("error", Message("Vehicle listed twice")),
    "overloaded": ("error", Message("Overloaded vehicle")),
    "braked-weight-implausible": ("error", Message("Implausible braked weight")),
    "markings-implausible": ("error", Message("Markings that can't be")),
    "declared-stale": ("error", Message("Declared braked weight no longer holds")),
    "pipe-broken": ("error", Message("Brake pipe interrupted")),
    "head-unbraked": ("error", Message("First vehicle unbraked")),
    "tail-unbraked": ("error", Message("Last vehicle unbraked")),
    "lever-too-high": ("error", Message("Lever set too high")),
    "regime-unavailable": ("error", Message("Regime that the vehicle lacks")),
    "regime-not-allowed": ("error", Message("Regime not allowed")),
    "regime-mix": ("error", Message("Too much braked in P")),
    "load-limit": ("error", Message("Load too heavy for the brake")),
    "unbraked-run": ("error", Message("Too many unbraked in a row")),
    "too-many-locomotives": ("error", Message("Too many locomotives")),
    "too-long": ("error", Message("Train too long")),
    "too-heavy": ("error", Message("Train too heavy")),
    "table-missing": ("error", Message("Braking table missing")),
    "braking-insufficient": ("error", Message("Braking insufficient")),
    "derive-insufficient": ("error", Message("Too little braking for dérive")),
    "derive-second-half": ("error", Message("Too little braking in the second half")),
    "index-lowered": ("restriction", Message("Runs in a lower category")),
    "speed-reduced": ("restriction", Message("Speed reduced")),
    "vehicle-speed": ("restriction", Message("Slower vehicle")),
    "lever-too-low": ("warning", Message("Lever set too low")),
    "defect": ("warning", Message("Recorded defect")),
    "vehicle-shared": ("warning", Message("Vehicle also in another train")),
    "figures-differ": ("warning", Message("Figures differ")),
    "figure-wanted": ("warning", Message("Braked weight wanted for another regime")),
    "type-rated-lower": ("warning", Message("Type rated lower")),
    "load-assumed": ("warning", Message("Counted as empty")),
    "not-judged": ("warning", Message("Not judged")),
    "lever-absent": ("warning", Message("No such lever")),
    "isolation-prescribed": ("warning", Message("Brake to isolate")),
    "settings-change": ("warning", Message("Settings to change at the reversal")),
    "braking-ignored": ("warning", Message("Braking of the train not used")),
    "gradient-not-judged": ("warning", Message("Gradient not judged")),
    "length-not-judged": ("warning", Message("Length not judged")),
    "distance-not-judged": ("warning", Message("Stopping distance not judged")),
    "length-not-weighted": ("warning", Message("Length not allowed for")),
    "light-engine": ("warning", Message("Light engine")),
    "axle-load-high": ("warning", Message("High axle load")),
    "temporary-limit": ("warning", Message("Temporary speed limit")),
    "beyond-brake-envelope": ("warning", Message("Beyond what the brake was proved for")),
}


@dataclass(slots=True)
class Finding:
    code: str
    severity: Severity
    message: Message
    citation: Citation
    positions: Sequence[int]
    """From 1 at the head of the train as it was listed, also after a reversal."""
    section: str | None

    @property
    def title(self) -> Message:
        return KINDS[self.code][1]


class Findings:
    """Collects the findings of one train."""

    def __init__(self, train: Train) -> None:
        self.all: list[Finding] = []
        self._vehicles = train.vehicles
        self._reversal: Section | None = None
        self._said_before_reversal: set[str] = set()

    def add(
        self,
        code: str,
        message: Message,
        citation: Citation,
        positions: Sequence[int] = (),
        section: Section | None = None,
    ) -> None:
        if section is None and self._reversal is not None:
            if message.render("en") in self._said_before_reversal:
                return
            section = self._reversal
            message = Message("From the reversal before {section}: {finding}", section=section.name, finding=message)
        self.all.append(Finding(code, KINDS[code][0], message, citation, positions, section.name if section else None))

    def judging_from(self, reversal: Section | None) -> None:
        """Say which order is being judged: that after this reversal, or the listed one."""
        self._reversal = reversal
        if reversal is not None and not self._said_before_reversal:
            self._said_before_reversal = {"", *(found.message.render("en") for found in self.all if not found.section)}

    @cached_property
    def _ranks(self) -> list[int]:
        return list(accumulate(not _is_locomotive(vehicle) for vehicle in self._vehicles))

    def name(self, position: int) -> Message:
        """As the yard says it: vehicle 28 (wagon 25), with its number."""
        vehicle = self._vehicles[position - 1]
        number = numbers.display(vehicle.number)
        if not isinstance(vehicle, Vehicle):
            return Message("vehicle {position}, no. {number}", position=position, number=number)
        if _is_locomotive(vehicle):
            return Message("vehicle {position} (locomotive), no. {number}", position=position, number=number)
        rank = int(self._ranks[position - 1])
        if vehicle.markings.kind == "wagon":
            return Message(
                "vehicle {position} (wagon {rank}), no. {number}", position=position, rank=rank, number=number
            )
        return Message("vehicle {position} (hauled {rank}), no. {number}", position=position, rank=rank, number=number)

    def every(self, positions: Iterable[int]) -> Message:
        """All of them, for someone who must go to each: by name if they are few, else as vehicles 3, 7 to 12."""
        listed = sorted(positions)
        if len(listed) <= 2:
            return self.names(listed)
        spans: list[object] = []
        for _, pairs in groupby(enumerate(listed), lambda pair: pair[1] - pair[0]):
            run = [position for _, position in pairs]
            spans += [Message("{low} to {high}", low=run[0], high=run[-1])] if len(run) > 2 else run
        return Message("vehicles {positions}", positions=spans)

    def names(self, positions: Iterable[int]) -> Message:
        first, *others = sorted(positions)
        names = self.name(first)
        for position in others[: MOST_NAMED - 1]:
            names = Message("{first}; {second}", first=names, second=self.name(position))
        if len(others) >= MOST_NAMED:
            return Message("{names} and {count} more", names=names, count=len(others) + 1 - MOST_NAMED)
        return names


def _is_locomotive(vehicle: object) -> bool:
    return isinstance(vehicle, Vehicle) and vehicle.markings.kind == "locomotive"
