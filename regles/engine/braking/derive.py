"""Dérive on one section: does the train hold on the gradient, and does its rear hold if it parts?"""

from collections.abc import Sequence
from dataclasses import dataclass

from regles.engine.braking.formulas import Formulas
from regles.engine.braking.weights import Balance
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.figures import Citation, ShareFigure
from regles.engine.findings import Breach, Findings, on_section
from regles.engine.result import SectionResult
from regles.engine.rounding import percent_up
from regles.engine.tables import GradientTable
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


@dataclass(slots=True)
class DeriveRatio:
    """The percentage that holds a train on a gradient. None where the table has no figure for it."""

    percent: Exact | None
    citation: Citation
    origin: Message

    @classmethod
    def from_table(cls, table: GradientTable, section: Section) -> "DeriveRatio":
        return cls(table.percent(section.steepest_permille), table, Message("table “{table}”", table=table.name))

    @classmethod
    def from_formula(cls, formulas: Formulas, section: Section) -> "DeriveRatio":
        return cls(formulas.derive_percent(section.steepest_permille), formulas.derive, Message("formula"))


@dataclass(slots=True)
class RearPart:
    """Some vehicles at the rear, and the weight that holds them."""

    held_t: int
    positions: Sequence[int]


def judge_derive(row: SectionResult, ratio: DeriveRatio, balance: Balance, surplus: bool, findings: Findings) -> None:
    """The whole train holds on the steeper of the section's fall and rise. It fills in the row."""
    section = row.section
    row.derive_available_t = balance.available_t
    if ratio.percent is None:
        figures = Message("there is no figure for this gradient")
    else:
        row.derive_required_t, row.derive_required_percent = balance.need(ratio.percent, surplus), ratio.percent
        figures = balance.working(ratio.percent, row.derive_required_t)
    line = Message(
        "Dérive on {gradient} ‰, {origin}: {figures}.",
        gradient=section.steepest_permille,
        origin=ratio.origin,
        figures=figures,
    )
    row.working.append(line)
    if row.derive_required_t is None or row.derive_required_t > balance.available_t:
        findings.add(Code.DERIVE_INSUFFICIENT, on_section(section, line), ratio.citation, section=section)


def judge_second_half(row: SectionResult, whole_t: int, share: ShareFigure, half: RearPart, findings: Findings) -> None:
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
        breach = Breach(Code.DERIVE_SECOND_HALF, on_section(row.section, line), share, half.positions)
        findings.add_recurring(breach, row.section)
