"""The handles of a yard's train that crosses a border. Once it has left, they stay where its bulletins put them."""

from collections.abc import Mapping, Sequence

from bulletin.issued.content import KeptHandles, KeptSetting
from bulletin.issued.models import Bulletin
from bulletin.trains.core.legs import set_for_borders
from bulletin.trains.lookups import Lookups, last_bulletins
from bulletin.trains.models import Train
from regles import engine
from regles.engine.borders.options import Option, Setting, Stage
from regles.engine.train import Border

_FIRST_LEG = "first"


def set_legs(
    train: Train, legs: Mapping[int, engine.Train], borders: Sequence[Border], lookups: Lookups, as_told: bool
) -> list[tuple[engine.Train, KeptHandles]]:
    """`legs` are by the index of their first section."""
    names = _names(legs)

    def settle(stages: list[Stage]) -> None:
        by_name = dict(zip(names, stages, strict=True))
        if as_told:
            _settle_as_told(by_name, _taken_along(train, lookups))
        elif train.departed_at:
            _settle_those_with_a_bulletin(by_name, _taken_along(train, lookups))

    as_set = zip(names, set_for_borders(legs, borders, settle), strict=True)
    return [(leg, _kept(name, stage, option)) for name, (leg, stage, option) in as_set]


def _settle_those_with_a_bulletin(stages: Mapping[str, Stage], bulletins: Sequence[Bulletin]) -> None:
    """Someone who gives a leg another book, category or braking asks for its handles to be chosen anew."""
    own = {handles.leg: handles for bulletin in bulletins for handles in bulletin.kept.handles[:1]}
    for name, stage in stages.items():
        if name not in own:
            stage.settled = _as_for_no_border(stage)
        elif own[name].judged_as == _judged_as(stage):
            stage.settled = Setting(**dict(own[name].setting))


def _settle_as_told(stages: Mapping[str, Stage], bulletins: Sequence[Bulletin]) -> None:
    """Each leg is set as the last bulletin that speaks of it said. Where none does, no handle was turned."""
    told: dict[str, KeptHandles] = {}
    for bulletin in bulletins:
        still_said = bulletin.kept.handles[:1] if hasattr(bulletin, "withdrawal") else bulletin.kept.handles
        told |= {handles.leg: handles for handles in still_said}
    for name, stage in stages.items():
        stage.may_turn = False
        stage.settled = _as_it_stands(stage, told[name]) if name in told else _as_for_no_border(stage)


def _as_it_stands(stage: Stage, told: KeptHandles) -> Setting:
    """Every handle is held where it was told to be, if the leg's book would now put one elsewhere.

    Held handles can't be reset at a reversal, so a leg that has one is set as it was first.
    """
    as_first, held = Setting(**dict(told.setting)), Setting(**dict(told.every_handle))
    if told.judged_as != _judged_as(stage):
        return held
    has_reversal = any(section.reverses for section in stage.train.sections)
    return as_first if has_reversal or stage.option_of(as_first).handles == stage.option_of(held).handles else held


def _as_for_no_border(stage: Stage) -> Setting | None:
    """A train that had no border when it left was set as its first book alone prescribes."""
    return Setting(stage.brakings[0], {}, []) if stage.is_first else None


def _taken_along(train: Train, lookups: Lookups) -> list[Bulletin]:
    """Oldest first. A withdrawn bulletin counts only on the first leg, where the train was set by it."""
    if train.departed_at:
        last = lookups.bulletins_set_for_a_border[train.pk]
        current = [each for each in last if each.number not in train.bulletins_left_behind]
    else:
        last = last_bulletins([train])[train.pk]
        # Nobody said that it left, so which were valid then isn't known. Those older than the first leg's may be stale.
        first_number = next((each.number for each in last if each.leg_start == 0), 0)
        current = [each for each in last if each.number >= first_number]
    return [each for each in current if each.leg_start == 0 or not hasattr(each, "withdrawal")]


def _names(legs: Mapping[int, engine.Train]) -> list[str]:
    """A later leg is named by its first section, and by how often the train has been over that section before."""
    keys = [section.code or section.name for leg in legs.values() for section in leg.sections]
    return [f"{keys[start]}/{keys[:start].count(keys[start])}" if start else _FIRST_LEG for start in legs]


def _judged_as(stage: Stage) -> str:
    leg = stage.train
    return f"{leg.book.id}/{leg.category}/{leg.braking or ''}"


def _kept(name: str, stage: Stage, option: Option) -> KeptHandles:
    return KeptHandles(
        leg=name,
        judged_as=_judged_as(stage),
        setting=KeptSetting(**stage.setting_of(option)._asdict()),
        every_handle=KeptSetting(**stage.setting_of(option, every_handle=True)._asdict()),
    )
