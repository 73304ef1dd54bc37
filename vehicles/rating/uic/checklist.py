"""Measured values set against numbered conditions, and the conditions that both lists share."""

from collections import Counter
from typing import Annotated, Literal

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Quantity, Table, Working, slots
from vehicles.rating.calculation.answers import Cell
from vehicles.rating.rounding import settled
from vehicles.reading.fields import Strict

Status = Literal["met", "not-met", "not-measured"]

BAR = "kg/cm²"
STATUSES: dict[Status, Mark] = {
    "met": Mark("success", Message("met")),
    "not-met": Mark("error", Message("not met")),
    "not-measured": Mark("info", Message("not measured")),
}
Measured = float | None


def pressure(text: str) -> Quantity:
    return Quantity(text, BAR, within=(0, 10))


def duration(text: str) -> Quantity:
    return Quantity(text, "s", within=(0, 600))


def weight(text: str, symbol: str = "") -> Quantity:
    return Quantity(text, "t", symbol=symbol, within=(0, 999))


class Brake(Strict):
    slack_adjuster: Annotated[bool, Label(phrase("It has an automatic slack adjuster"))] = False
    load_braking: Annotated[bool, Label(phrase("It can brake the load"))] = False
    tare_t: Annotated[Measured, Quantity(phrase("Tare"), "t", symbol="t", within=(1, 500))] = None
    change_load_t: Annotated[Measured, weight(phrase("Least load for the loaded position"), "c")] = None
    lowest_pipe_kgcm2: Annotated[Measured, pressure(phrase("Lowest running pressure with no trouble"))] = None
    highest_pipe_kgcm2: Annotated[Measured, pressure(phrase("Highest running pressure with no trouble"))] = None
    still_applies_kgcm2: Annotated[Measured, pressure(phrase("Lowest pressure from which it applies"))] = None
    full_depression_kgcm2: Annotated[Measured, pressure(phrase("Depression for a full application"))] = None
    loaded_depression_kgcm2: Annotated[Measured, pressure(phrase("Depression for a full application, loaded"))] = None
    tail_depression_kgcm2: Annotated[Measured, pressure(phrase("Least depression that reaches the tail"))] = None
    stroke_mm: Annotated[
        Measured, Quantity(phrase("Longest piston stroke allowed"), "mm", symbol="h", within=(1, 1000))
    ] = None
    rigging_ratio: Annotated[Measured, Quantity(phrase("Total rigging ratio"), symbol="r", within=(1, 100))] = None
    propagation_ms: Annotated[Measured, Quantity(phrase("Propagation speed"), "m/s", within=(1, 2000))] = None
    piped_group: Annotated[
        int | None, Quantity(phrase("Longest group of piped vehicles with no trouble"), within=(0, 100))
    ] = None


class Check(Strict):
    condition: str
    key: str
    """The input that is judged."""
    value: float | None
    least: float | None
    most: float | None
    most_excluded: bool
    status: Status


class Conformity(Strict):
    conforms: bool | None
    """None while no condition fails and some are not measured."""
    met: Annotated[int, Label(phrase("Checks met"))]
    not_met: Annotated[int, Label(phrase("Not met"))]
    not_measured: Annotated[int, Label(phrase("Not measured"))]
    checks: list[Check]


class Checklist:
    """A condition that doesn't apply to the vehicle is left out, unless its value was measured."""

    def __init__(self, brake: Brake) -> None:
        self.brake = brake
        self.working = Working(brake)
        self._labels = {slot.key: slot.label for slot in slots(type(brake))}
        self._rows: list[tuple[Check, Message]] = []

    def judge(
        self, condition: str, key: str, least: Measured = None, most: Measured = None, applies: bool = True
    ) -> None:
        value = getattr(self.brake, key)
        if applies or value is not None:
            self.add(condition, key, self._labels[key].heading, value, least, most)

    def add(
        self,
        condition: str,
        key: str,
        what: Message,
        value: Measured,
        least: Measured,
        most: Measured,
        most_excluded: bool = False,
    ) -> None:
        status: Status = "not-measured"
        if value is not None:
            under = least is not None and settled(value - least) < 0
            excess = -1 if most is None else settled(value - most)
            status = "not-met" if under or excess > 0 or (most_excluded and excess == 0) else "met"
        bounds = Check(
            condition=condition,
            key=key,
            value=value,
            least=least,
            most=most,
            most_excluded=most_excluded,
            status=status,
        )
        self._rows.append((bounds, what))

    def judge_share(
        self, condition: str, key: str, least: Measured = None, most: Measured = None, loaded: bool = False
    ) -> None:
        """A weight as a share of the tare, or of t + c."""
        brake, label, value = self.brake, self._labels[key], getattr(self.brake, key)
        if loaded and not brake.load_braking and value is None:
            return
        load_t, under = (brake.change_load_t, "({t} + {c})") if loaded else (0, "{t}")
        share = None
        if value is not None and brake.tare_t is not None and load_t is not None:
            share = value / (brake.tare_t + load_t)
            self.working.let(f"({condition})", f"{{{label.symbol}}} ÷ {under}", share)
        what = Message("{weight} ÷ {base}", weight=label.name, base="(t + c)" if loaded else "t")
        self.add(condition, key, what, share, least, most)

    def judge_pressures(self, condition: str, tolerance: float) -> None:
        self.judge(condition, "lowest_pipe_kgcm2", most=5 - tolerance)
        self.judge(condition, "highest_pipe_kgcm2", least=5 + tolerance)
        self.judge(condition, "still_applies_kgcm2", most=2)

    def judge_stroke(self, condition: str) -> None:
        brake, quotient = self.brake, None
        if brake.slack_adjuster:
            return
        if brake.stroke_mm and brake.rigging_ratio:
            quotient = self.working.let(f"({condition})", "{h} ÷ {r}", brake.stroke_mm / brake.rigging_ratio, "mm")
        self.add(condition, "stroke_mm", Message("Piston stroke ÷ rigging ratio (mm)"), quotient, 20, None)

    def answer(self) -> Answer[Conformity]:
        checks = [check for check, _ in self._rows]
        counts = Counter(check.status for check in checks)
        conforms = False if counts["not-met"] else None if counts["not-measured"] else True
        failed = list(dict.fromkeys(check.condition for check in checks if check.status == "not-met"))
        conclusions = {
            True: Mark("success", Message("Every condition that has a figure is met.")),
            False: Mark("error", Message("Conditions not met: {numbers}.", numbers=failed)),
            None: Mark("warning", Message("Nothing measured fails, but some conditions are not measured.")),
        }
        headings = [Message("Condition"), Message("What is judged"), Message("Measurement"), Message("Range required")]
        rows: list[list[Cell]] = [
            [check.condition, what, check.value, _required(check), STATUSES[check.status]] for check, what in self._rows
        ]
        tally = {"met": counts["met"], "not_met": counts["not-met"], "not_measured": counts["not-measured"]}
        return Answer(
            Conformity(conforms=conforms, **tally, checks=checks),
            self.working,
            conclusion=conclusions[conforms],
            notes=[
                Message("Conditions with no figure are not judged here. These are the conditions in force in 1947.")
            ],
            tables=[Table(Message("UIC conditions"), [*headings, Message("Judgement")], rows)],
        )


def _required(check: Check) -> Message | None:
    if check.most_excluded:
        return Message("under {most}", most=check.most)
    if check.least is None:
        return None if check.most is None else Message("≤ {most}", most=check.most)
    if check.most is None:
        return Message("≥ {least}", least=check.least)
    return Message("{low} to {high}", low=check.least, high=check.most)
