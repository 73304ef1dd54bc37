"""The setting list: where each handle, lever and cock must stand."""

from collections.abc import Sequence
from dataclasses import dataclass

from bulletin.trains.coupling import due_at_reversal
from bulletin.trains.display.words import BRAKE_STATES
from regles.engine import Assessment
from regles.engine.codes import Code
from regles.engine.counting import Counted
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.markings import DEVICES, LEVERS


@dataclass(frozen=True)
class Setting:
    position: int
    number: str
    regime: str | None
    lever: Message | None
    cock: Message
    is_unusual: bool
    """The cock isn't simply open."""
    mountain: bool
    screw_brake: bool


@dataclass(frozen=True)
class SettingList:
    settings: list[Setting]
    mountain_sections: list[str]
    at_reversal: list[Setting]
    """Those that change when the locomotives run round."""
    test_at_reversal: Message | None
    at_borders: Sequence[Message] = ()
    """What is turned at the start or the end of the leg, in a train that crosses a border."""


def setting_list(assessment: Assessment) -> SettingList:
    mountains = [section.name for section in assessment.train.sections if section.mountain]
    settings = [_setting(item, bool(mountains)) for item in assessment.vehicles]
    turned = [_setting(item, bool(mountains)) for item in assessment.after_reversal or ()]
    changed = [each for each in turned if each != settings[each.position - 1]]
    at_borders = [notice.message for notice in assessment.train.notices if notice.code is Code.SETTINGS_CHANGE]
    return SettingList(settings, mountains, changed, due_at_reversal(assessment), at_borders)


def _setting(item: Counted, mountain: bool) -> Setting:
    brake, is_isolated = item.vehicle.markings.brake, item.brake_state == "isolated"
    return Setting(
        item.position,
        numbers.display(item.vehicle.number),
        None if is_isolated else item.regime,
        LEVERS[item.lever] if item.lever else None,
        BRAKE_STATES[item.brake_state] if brake.steps else DEVICES[brake.device],
        bool(brake.steps) and item.brake_state != "on",
        mountain and item.acts and not item.vehicle.working,
        item.vehicle.hand_brake_manned,
    )
