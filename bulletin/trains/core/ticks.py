"""What an agent ticks on a walk. A tick counts only for the composition and the setting that were shown."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from bulletin.trains.core.entries import Entry
from bulletin.trains.display.settings import Setting, setting_list
from regles.engine import Assessment
from regles.engine.brake_tests import Coupled
from vehicles import numbers
from vehicles.i18n import Message

TickKind = Literal["handles", "applied", "released"]
TICK_KINDS: tuple[TickKind, ...] = ("handles", "applied", "released")
OF_A_TEST: tuple[TickKind, ...] = ("applied", "released")
MS_AN_HOUR = 3_600_000

# With the order of the numbers, these say what is coupled to what, and where the air goes.
_OF_THE_PIPE = ("pipe_closed_behind", "working", "joins_before", "leaves_after")


class Ticked(NamedTuple):
    """The last tick of one kind for one vehicle on one leg."""

    leg_start: int
    kind: TickKind
    key: str
    composition: str
    shown: str
    """The vehicle's `setting_token` on the screen. Empty where the tick was taken back."""
    at_ms: int
    by: str


class Touched(NamedTuple):
    """A tick counts only if it is later than these."""

    brakes_ms: Mapping[str, int]
    """By key, when a brake was last put back on or doubted."""
    tested_ms: int
    """When a test of the train was last made or voided. Each test needs ticks of its own."""


Counting = dict[TickKind, dict[int, Ticked]]
"""By kind, then by position in the leg."""


def coupling_of(entries: Iterable[Entry]) -> list[tuple[object, ...]]:
    return [(numbers.key(entry["number"]), *map(entry.get, _OF_THE_PIPE)) for entry in entries]


def composition_after(composition: str, before: Sequence[Entry], now: Sequence[Entry]) -> str:
    """A composition is named by all that led to it, so a wagon that is moved and moved back makes a new one."""
    coupling = coupling_of(now)
    if coupling == coupling_of(before):
        return composition
    return hashlib.sha256(ascii([composition, coupling]).encode()).hexdigest()[:32]


def setting_token(setting: Setting) -> str:
    """The same in every language."""
    lever = setting.lever.template if setting.lever else ""
    return f"{setting.regime or ''}|{lever}|{setting.cock.template}|{setting.mountain:d}|{setting.screw_brake:d}"


def counting_ticks(
    ticks: Iterable[Ticked], assessment: Assessment, composition: str, since: Touched, now_ms: int
) -> Counting:
    """Of one leg's ticks."""
    # A tick is no better than a test would be after so long.
    oldest_ms = now_ms - int(assessment.train.book.brake_tests.longest_stand.value * MS_AN_HOUR)
    settings = {numbers.key(each.number): each for each in setting_list(assessment).settings}
    counting: Counting = {kind: {} for kind in TICK_KINDS}
    for tick in ticks:
        setting = settings.get(tick.key)
        is_as_shown = setting and (tick.composition, tick.shown) == (composition, setting_token(setting))
        tested_ms = since.tested_ms if tick.kind in OF_A_TEST else 0
        if setting and is_as_shown and tick.at_ms > max(oldest_ms, tested_ms, since.brakes_ms.get(tick.key, 0)):
            counting[tick.kind][setting.position] = tick
    # A brake that was never seen applied says nothing by being off.
    applied = counting["applied"]
    counting["released"] = {
        position: tick
        for position, tick in counting["released"].items()
        if position in applied and applied[position].at_ms < tick.at_ms
    }
    return counting


def to_tick(consist: Sequence[Coupled], watched: Iterable[int]) -> list[int]:
    """Of the positions that a test watches, those that have a brake in use."""
    return [position for position in watched if consist[position - 1].halves_braking]


def unticked(counting: Counting, positions: Sequence[int]) -> Message | None:
    """Why these ticks don't make a test of the brakes in these positions."""
    missing = [position for position in positions if position not in counting["released"]]
    if missing or not positions:
        return Message(
            "These brakes are not ticked applied and then released, as the train now stands: {ranks}.",
            ranks=missing or "—",
        )
    return None
