"""An assessment as text for a terminal."""

from regles.engine import Assessment
from regles.engine.result import METHODS, VERDICTS, SectionResult
from vehicles.i18n import Message, render

SIGNS = {"compliant": "✔", "restricted": "▲", "refused": "✖", "error": "✖", "restriction": "▲", "warning": "·"}


def describe(assessment: Assessment, language: str, brief: bool = False) -> str:
    """The verdict and the findings; unless `brief`, the totals and each section's working too."""
    train = assessment.train
    verdict = VERDICTS[assessment.verdict].render(language).upper()
    speed = f" · {assessment.speed_kmh} km/h" if assessment.speed_kmh else ""
    heading = [train.number, train.category, train.date.isoformat(), train.book.label.render(language)]
    lines = [f"{SIGNS[assessment.verdict]} {verdict}{speed} · {' · '.join(heading)}"]
    lines += [f"  {SIGNS[found.severity]} {found.message.render(language)}" for found in assessment.findings]
    if not brief and assessment.makeup:
        totals = Message(
            "Vehicles: {vehicles} · {mass_t} t · {length_m} m · braked weight {braked_t} t ({percent} %)",
            **assessment.totals(),
        )
        lines += ["", totals.render(language)]
        for row in assessment.sections:
            lines += ["", _section_heading(row, language), *(f"  {render(line, language)}" for line in row.working)]
    return "\n".join(lines)


def _section_heading(row: SectionResult, language: str) -> str:
    method = METHODS[row.method].render(language) if row.method else ""
    return " · ".join(filter(None, [row.section.name, method, f"{row.speed_kmh} km/h" if row.speed_kmh else ""]))
