"""The need that a train meets at the speed that it is allowed, which is not always the one that was planned."""

from math import inf
from typing import NamedTuple

from bulletin.issued.content import Fact, SectionLine
from bulletin.issued.pdf.sheet import Sheet
from regles.engine.result import SectionResult
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


class Need(NamedTuple):
    required: Exact | None
    available: int | None
    unit: Message | str

    @property
    def ease(self) -> float:
        """For ranking: what is available, over what is required."""
        return (self.available or 0) / float(self.required) if self.required else inf

    def figures(self, sheet: Sheet) -> list[str]:
        return [sheet.say(figure, sheet.say(self.unit)) for figure in (self.required, self.available)]


def need_of(row: SectionResult) -> Need:
    """For stopping. Where the train may not run, it is the need as planned."""
    may_run = row.speed_kmh is not None
    if row.has_axles:
        return Need((may_run and row.met_axles) or row.required_axles, row.available_axles, Message("axles"))
    if row.is_in_percent:
        return Need(*((may_run and row.met_percents) or (row.required_percent, row.available_percent)), "%")
    return Need(required_t(row), row.available_t, "t")


def required_t(row: SectionResult) -> int | None:
    return row.required_t if row.met_t is None or row.speed_kmh is None else row.met_t


def section_line(sheet: Sheet, row: SectionResult) -> SectionLine:
    need, available = need_of(row).figures(sheet)
    return SectionLine(name=row.section.name, need=need, available=available, speed=sheet.say(row.speed_kmh, "km/h"))


def tightest_need(sheet: Sheet) -> Fact:
    """Of all the sections, for stopping or for dérive: the one with the least to spare."""
    rows = sheet.assessment.sections
    needs = [need_of(row) for row in rows]
    needs += [Need(required_t(row), row.available_t, "t") for row in rows if row.has_axles and row.available_t]
    needs += [Need(row.derive_required_t, row.derive_available_t, "t") for row in rows if row.derive_required_t]
    required, available = min(needs, key=lambda need: need.ease).figures(sheet)
    return Fact(
        label=sheet.say(Message("Need that is met")),
        value=required,
        note=sheet.say(Message("the train has {available}", available=available)),
    )
