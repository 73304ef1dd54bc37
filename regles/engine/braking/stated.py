"""A percentage that is stated for a section or for the path, under a method that has no rule on one."""

from regles.engine.braking.length_factor import length_factor_of
from regles.engine.codes import Code
from regles.engine.findings import Findings, on_section
from regles.engine.formation import Formation
from regles.engine.result import SectionResult
from vehicles.i18n import Message


def judge_stated_percent(row: SectionResult, required: int, formation: Formation, findings: Findings) -> None:
    """The whole train has it, besides what its book asks. It comes with no speed, so no lower speed makes up for it."""
    available = 100 * length_factor_of(formation)(formation.braked_t) // formation.totals.mass_t
    line = Message(
        "Stated for the section or the path: {required} % needed, {available} % available.",
        required=required,
        available=available,
    )
    row.working.append(line)
    if required > (row.required_percent or 0) or available < required:
        row.required_percent, row.available_percent = required, available
    if available < required:
        row.speed_kmh = None
        rule = formation.train.book.general.counting
        findings.add(Code.BRAKING_INSUFFICIENT, on_section(row.section, line), rule, section=row.section)
