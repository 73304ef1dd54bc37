"""Arrêt on one section: from what speed can the train stop?"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from regles.engine.braking.formulas import Formulas
from regles.engine.braking.missing_tables import no_stop_table
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import Citation, DistanceFigure
from regles.engine.findings import Findings
from regles.engine.formation import Formation
from regles.engine.result import SectionResult
from regles.engine.tables import StopTable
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


def stop_curve(
    formation: Formation, section: Section, formulas: Formulas, usual: DistanceFigure, findings: Findings
) -> StopCurve | None:
    """By the formula, unless the book has arrêt tables. The formula doesn't stand in for a table that they lack."""
    tables, braking = formation.train.book.tables, formation.braking
    distance_m = section.stopping_distance_m or usual.value
    if not tables.stop:
        percent, fall = formulas.arret_percent, section.down_permille
        origin = Message("formula for {distance} m", distance=distance_m)
        return StopCurve(lambda speed: percent(fall, speed, distance_m), formulas.speeds_below, formulas.arret, origin)
    if table := tables.stop_table(braking, distance_m):
        return StopCurve.from_table(table, section)
    message = no_stop_table(section, tables, braking, distance_m)
    findings.add(Code.TABLE_MISSING, message, tables.stop[0], section=section)
    return None


def judge_arret(
    row: SectionResult, speed_kmh: int, curve: StopCurve, balance: Balance, surplus: bool, findings: Findings
) -> None:
    """The train runs at the planned speed if it has the weight for it, else at the highest lower speed that it has.

    It fills in the row. `surplus` says whether what the locomotives brake beyond their own need counts.
    """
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
    row.required_percent, row.available_percent = curve.percent(speed_kmh), balance.percent
    row.required_t, as_planned = attempt(speed_kmh)
    row.working.append(as_planned)
    if row.required_t is not None and row.required_t <= balance.available_t:
        row.speed_kmh = speed_kmh
        return
    for speed in curve.speeds_below(speed_kmh):
        percent = curve.percent(speed)
        if percent is not None and balance.need(percent, surplus) <= balance.available_t:
            row.speed_kmh = speed
            row.met_t, as_slowed = attempt(speed)
            row.working.append(as_slowed)
            findings.add(Code.SPEED_REDUCED, slowed(section, speed, as_planned), curve.citation, section=section)
            return
    findings.add(Code.BRAKING_INSUFFICIENT, no_speed_will_do(section, as_planned), curve.citation, section=section)


def slowed(section: Section, speed_kmh: int, reason: Message) -> Message:
    return Message("{section}: at most {speed} km/h. {reason}", section=section.name, speed=speed_kmh, reason=reason)


def no_speed_will_do(section: Section, reason: Message) -> Message:
    return Message("{section}: no speed is low enough. {reason}", section=section.name, reason=reason)
