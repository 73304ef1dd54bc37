"""An assessment as text for a terminal."""

from regles.engine import Assessment
from regles.engine.margin import spare_brakes
from regles.engine.remedies import find_remedies, question_for
from regles.engine.result import CALCULATED_VERDICTS, SECTION_METHODS, SectionResult
from vehicles.i18n import Message, render

SIGNS = {"compliant": "✔", "restricted": "▲", "refused": "✖", "error": "✖", "restriction": "▲", "warning": "·"}


def describe(assessment: Assessment, language: str, brief: bool = False) -> str:
    """The verdict and the findings; unless `brief`, the totals and each section's working too."""
    train = assessment.train
    books = [part.train.book.label.render(language) for part in assessment.parts]
    heading = [train.number, train.category, train.date.isoformat(), " → ".join(books)]
    lines = [" · ".join([_verdict(assessment, language, loud=True), *heading])]
    lines += [f"  {SIGNS[found.severity]} {found.message.render(language)}" for found in assessment.findings]
    if not brief and assessment.makeup:
        totals = Message(
            "Vehicles: {vehicles} · {mass_t} t · {length_m} m · braked weight {braked_t} t ({percent} %)",
            **assessment.totals(),
        )
        lines += ["", totals.render(language)]
        if (spare := spare_brakes(assessment)) is not None:
            lines.append(
                Message("Best brakes that it can lose before its speed falls: {count}", count=spare).render(language)
            )
        for part in assessment.parts:
            if assessment.legs:
                leg = [part.train.book.label.render(language), part.train.category, part.braking or ""]
                lines += ["", " · ".join([_verdict(part, language), *leg])]
            for row in part.sections:
                lines += ["", _section_heading(row, language), *(f"  {render(line, language)}" for line in row.working)]
    return "\n".join(lines)


def describe_train_data(assessment: Assessment, language: str) -> str:
    # The bulletin's wording brings the PDF library with it, which a plain check must not wait for.
    from bulletin.issued.pdf.briefing.cab import screens
    from bulletin.issued.pdf.sheet import Sheet

    lines = []
    for part in () if assessment.verdict == "refused" else assessment.parts:
        for screen in screens(Sheet(part, language, None)):
            name = f"{screen.name} ({part.train.book.id})" if assessment.legs else screen.name
            lines.append(" · ".join([name, *(f"{fact.label} {fact.value}" for fact in screen.facts)]))
            lines += [f"  {note}" for note in screen.notes]
    return "\n".join(lines) or Message("There are no figures for the cab.").render(language)


def describe_remedies(assessment: Assessment, language: str) -> str:
    question = question_for(assessment)
    lines = [question.render(language)] if question else []
    for rank, remedy in enumerate(find_remedies(assessment), start=1):
        heading = Message("Remedy {rank}: {verdict}", rank=rank, verdict=_verdict(remedy.assessment, language))
        lines += [heading.render(language), *(f"  {step.render(language)}" for step in remedy.steps)]
    return "\n".join(lines) or Message("No remedy was found among the changes that a yard can make.").render(language)


def _verdict(assessment: Assessment, language: str, loud: bool = False) -> str:
    words = CALCULATED_VERDICTS[assessment.verdict].render(language)
    speed = f" · {assessment.speed_kmh} km/h" if assessment.speed_kmh else ""
    return f"{SIGNS[assessment.verdict]} {words.upper() if loud else words}{speed}"


def _section_heading(row: SectionResult, language: str) -> str:
    method = SECTION_METHODS[row.method].render(language) if row.method else ""
    return " · ".join(filter(None, [row.section.name, method, f"{row.speed_kmh} km/h" if row.speed_kmh else ""]))
