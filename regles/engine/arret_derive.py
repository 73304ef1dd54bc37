"""Arrêt and dérive on one section: can the train stop, and does it hold if it parts?"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from regles.engine.document import Section
from regles.engine.figures import Citation, ShareFigure
from regles.engine.findings import Findings
from regles.engine.judge import Judge
from regles.engine.methods import GoodsRules
from regles.engine.missing_tables import missing_stop_table as missing_stop_table
from regles.engine.missing_tables import no_stop_table
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.tables import GradientTable, StopTable
from regles.engine.weights import Balance
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class StopCurve:
    """The percentage that each speed asks for on one section, from a formula or a table. None forbids the speed."""

    percent: Callable[[int], Exact | None]
    speeds_below: Callable[[int], Iterable[int]]
    citation: Citation
    origin: Message

    @classmethod
    def from_table(cls, table: StopTable, section: Section) -> "StopCurve":
        origin = Message("table “{table}”", table=table.name)
        return cls(lambda speed: table.percent(section.down_permille, speed), table.speeds_below, table, origin)


@dataclass(slots=True)
class DeriveRatio:
    percent: Exact | None
    citation: Citation
    origin: Message

    @classmethod
    def from_table(cls, table: GradientTable, section: Section) -> "DeriveRatio":
        return cls(table.percent(steepest(section)), table, Message("table “{table}”", table=table.name))


@dataclass(slots=True)
class Part:
    """Some vehicles at the rear, and the weight that holds them."""

    held_t: int
    positions: Sequence[int]

    def positions_once(self) -> Sequence[int]:
        """Only the first finding lists them, or a result would grow with vehicles times sections."""
        positions, self.positions = self.positions, ()
        return positions


def steepest(section: Section) -> Exact:
    return max(section.down_permille, section.up_permille)


def stop_curve(judge: Judge, rules: GoodsRules, section: Section) -> StopCurve | None:
    """By the formula, unless the book has arrêt tables: it doesn't stand in for one that they lack."""
    tables, formulas = judge.train.book.tables, rules.formulas
    distance_m = section.stopping_distance_m or rules.stopping_distance.value
    if not tables.stop:
        percent, fall = formulas.arret_percent, section.down_permille
        origin = Message("formula for {distance} m", distance=distance_m)
        return StopCurve(lambda speed: percent(fall, speed, distance_m), formulas.speeds_below, formulas.arret, origin)
    if table := tables.stop_table(judge.braking, distance_m):
        return StopCurve.from_table(table, section)
    message = no_stop_table(section, tables, judge.braking, distance_m)
    judge.findings.add("table-missing", message, tables.stop[0], section=section)
    return None


def judge_arret(
    row: SectionResult, speed_kmh: int, curve: StopCurve, balance: Balance, surplus: bool, findings: Findings
) -> None:
    """Fill in the row's need as planned, and the highest speed from which the train can stop."""
    section = row.section

    def attempt(speed: int) -> tuple[int | None, Message]:
        percent = curve.percent(speed)
        if percent is None:
            need_t, figures = None, Message("this speed is forbidden")
        else:
            need_t = balance.need(percent, surplus)
            figures = balance.working(percent, need_t)
        line = Message(
            "Arrêt from {speed} km/h on a fall of {gradient} ‰, {origin}: {figures}.",
            speed=speed,
            gradient=section.down_permille,
            origin=curve.origin,
            figures=figures,
        )
        return need_t, line

    row.available_t = balance.available_t
    row.required_t, as_planned = attempt(speed_kmh)
    row.working.append(as_planned)
    if row.required_t is not None and row.required_t <= balance.available_t:
        row.speed_kmh = speed_kmh
        return
    for speed in curve.speeds_below(speed_kmh):
        percent = curve.percent(speed)
        if percent is not None and balance.need(percent, surplus) <= balance.available_t:
            row.speed_kmh = speed
            row.working.append(attempt(speed)[1])
            message = Message(
                "{section}: at most {speed} km/h. {reason}", section=section.name, speed=speed, reason=as_planned
            )
            findings.add("speed-reduced", message, curve.citation, section=section)
            return
    message = Message("{section}: no speed is low enough. {reason}", section=section.name, reason=as_planned)
    findings.add("braking-insufficient", message, curve.citation, section=section)


def judge_derive(row: SectionResult, ratio: DeriveRatio, balance: Balance, surplus: bool, findings: Findings) -> None:
    """The dérive weight of the whole train."""
    section = row.section
    row.derive_available_t = balance.available_t
    if ratio.percent is None:
        figures = Message("there is no figure for this gradient")
    else:
        row.derive_required_t = balance.need(ratio.percent, surplus)
        figures = balance.working(ratio.percent, row.derive_required_t)
    line = Message(
        "Dérive on {gradient} ‰, {origin}: {figures}.", gradient=steepest(section), origin=ratio.origin, figures=figures
    )
    row.working.append(line)
    if row.derive_required_t is None or row.derive_required_t > balance.available_t:
        findings.add("derive-insufficient", on_section(section, line), ratio.citation, section=section)


def judge_second_half(row: SectionResult, whole_t: int, share: ShareFigure, half: Part, findings: Findings) -> None:
    """The rear half holds its share of the dérive weight `whole_t`, counted with no locomotive's balance."""
    need_t = percent_up(share.value, whole_t)
    line = Message(
        "Second half: {share} % of {whole} t → {need} t needed, {available} t available.",
        share=share.value,
        whole=whole_t,
        need=need_t,
        available=half.held_t,
    )
    row.working.append(line)
    if half.held_t < need_t:
        findings.add("derive-second-half", on_section(row.section, line), share, half.positions_once(), row.section)


def on_section(section: Section, finding: Message) -> Message:
    return Message("{section}. {finding}", section=section.name, finding=finding)
