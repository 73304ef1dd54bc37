"""Need and margin, section by section."""

from dataclasses import dataclass
from math import ceil
from typing import Literal

from bulletin.web.figures import figure
from regles.engine import Assessment
from regles.engine.result import SECTION_METHODS, SectionResult
from vehicles.i18n import Message
from vehicles.reading.fields import Exact

Unit = Literal["t", "%", "axles"]


@dataclass(frozen=True)
class Gauge:
    """What a train has against what it needs."""

    label: Message
    available: int
    required: int
    unit: Unit
    speed_kmh: int | None
    """What the section allows. A train short of the need for its planned speed may still run slower."""

    @property
    def is_met(self) -> bool:
        return self.available >= self.required

    @property
    def tone(self) -> str:
        return "success" if self.is_met else "warning" if self.speed_kmh else "error"

    @property
    def widths(self) -> tuple[str, str]:
        """Of the bar, and up to the mark of the need."""
        whole = max(self.available, self.required) * 21 // 20 + 1
        return f"{100 * self.available // whole}%", f"{100 * self.required // whole}%"

    @property
    def figures(self) -> Message:
        if self.unit == "%":
            return Message("{available} % for {required} % needed", available=self.available, required=self.required)
        if self.unit == "axles":
            return Message("{available} axles for {required} needed", available=self.available, required=self.required)
        return Message("{available} t for {required} t needed", available=self.available, required=self.required)

    @property
    def margin(self) -> str:
        size = figure(abs(self.available - self.required))
        margin = f"{'+' if self.is_met else '−'}{size}{'' if self.unit == 'axles' else f' {self.unit}'}"
        return f"{margin} → {self.speed_kmh} km/h" if self.tone == "warning" else margin


@dataclass(frozen=True)
class Stretch:
    result: SectionResult
    gauges: list[Gauge]

    @property
    def method(self) -> Message | None:
        return SECTION_METHODS[self.result.method] if self.result.method else None


def stretches(assessment: Assessment) -> list[Stretch]:
    return [Stretch(row, _gauges(row)) for row in assessment.sections]


def tightest(route: list[Stretch]) -> Gauge | None:
    """The gauge for stopping that has the least to spare."""
    gauges = [stretch.gauges[0] for stretch in route if stretch.gauges]
    return min(gauges, key=lambda gauge: gauge.available - gauge.required, default=None)


def _gauges(row: SectionResult) -> list[Gauge]:
    def gauge(label: Message, available: int | None, required: Exact | None, unit: Unit) -> list[Gauge]:
        if available is None or required is None:
            return []
        return [Gauge(label, available, ceil(required), unit, row.speed_kmh)]

    in_percent = gauge(Message("Percentage"), row.available_percent, row.required_percent, "%")
    if row.is_in_percent:
        # Where the table has no figure for the planned speed, that of the speed allowed is shown.
        required, available = row.met_percents or (None, None)
        return in_percent or gauge(Message("Percentage"), available, required, "%")
    return [
        *gauge(Message("Braked axles"), row.available_axles, row.required_axles, "axles"),
        *gauge(Message("Braked weight"), row.available_t, row.required_t, "t"),
        *gauge(Message("Against dérive"), row.derive_available_t, row.derive_required_t, "t"),
        *(in_percent if row.section.required_percent else ()),
    ]
