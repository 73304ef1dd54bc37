"""Remedies as `bulletin check` and REST give them."""

from collections.abc import Mapping
from typing import Any

from regles.engine import Assessment, TrainDocument
from regles.engine.remedies import find_remedies, question_for


def question_as_data(assessment: Assessment, language: str) -> dict[str, str]:
    """The key `question`, only where figures are missing."""
    question = question_for(assessment)
    return {"question": question.render(language)} if question else {}


def remedies_as_data(
    document: TrainDocument | Mapping[str, Any], assessment: Assessment, language: str
) -> list[dict[str, Any]]:
    """Each remedy with the whole amended document, ready to be checked again."""
    remedies = find_remedies(assessment)
    if remedies and isinstance(document, TrainDocument):
        document = document.as_data()
    return [
        {
            "summary": remedy.summary.render(language),
            "verdict": remedy.assessment.verdict,
            "speed_kmh": remedy.assessment.speed_kmh,
            "train": remedy.amend(dict(document)),
        }
        for remedy in remedies
    ]
