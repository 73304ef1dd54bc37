"""The handles of a yard's train that crosses a border. Once it has left, they stay where its bulletins put them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from bulletin.trains.lookups import Lookups
from bulletin.trains.models import Train
from regles import engine
from regles.engine.borders.handles import set_handles
from regles.engine.borders.options import Setting, Stage
from regles.engine.codes import Code
from regles.engine.train import Border, Notice
from vehicles.i18n import Message


class ToldHandles(NamedTuple):
    """What a bulletin says of one leg's handles."""

    stated: str
    """The leg's book, category and stated braking then. Someone who changes one asks for the handles to be set anew."""
    setting: Setting

    def as_data(self) -> dict[str, Any]:
        return {"stated": self.stated, "setting": self.setting._asdict()}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "ToldHandles":
        return cls(data["stated"], Setting(**data["setting"]))


def set_legs(
    train: Train, legs: Mapping[int, engine.Train], borders: Sequence[Border], lookups: Lookups, as_told: bool
) -> list[tuple[engine.Train, ToldHandles]]:
    """`legs` are by the index of their first section. Each that ends at a border says so, for its bulletin."""
    stages = [
        Stage(leg, engine.assess, not start, _settled(train, start, leg, lookups, as_told), may_turn=not as_told)
        for start, leg in legs.items()
    ]
    as_set = set_handles(stages)
    trains, border_starts = [each.train for each in as_set], {border.start for border in borders}
    for index, start in enumerate(legs):
        if start in border_starts:
            arriving = trains[index - 1]
            trains[index - 1] = replace(arriving, notices=[*arriving.notices, _ends_at_a_border(legs[start])])
    told = [ToldHandles(_stated(leg), each.setting) for leg, each in zip(legs.values(), as_set, strict=True)]
    return list(zip(trains, told, strict=True))


def _settled(train: Train, start: int, leg: engine.Train, lookups: Lookups, as_told: bool) -> Setting | None:
    """None while the leg's handles may still be chosen."""
    if not (as_told or train.departed_at):
        return None
    has_bulletin = start == 0 or start in lookups.standing_under_way(train)
    if (data := train.told_handles.get(str(start))) is None:
        # It had no border then, so it was set as its own book alone prescribes.
        return Setting(leg.method.braking_of(leg), {}, {}) if has_bulletin else None
    told = ToldHandles.from_data(data)
    return told.setting if as_told or (has_bulletin and told.stated == _stated(leg)) else None


def _stated(leg: engine.Train) -> str:
    return f"{leg.book.id}/{leg.category}/{leg.braking or ''}"


def _ends_at_a_border(beyond: engine.Train) -> Notice:
    message = Message(
        "This leg ends at the border before {section}. Beyond it, the train needs the bulletin of its next leg.",
        section=beyond.sections[0].name,
    )
    return Notice(Code.BORDER, message)
