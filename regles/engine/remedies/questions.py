"""Where a vehicle's figures are missing, the cure is to ask for them, never to set it off."""

from regles.engine.codes import Trait, codes_with
from regles.engine.naming import Naming
from regles.engine.result import Assessment
from vehicles.i18n import Message

_LACKING_FIGURES = codes_with(Trait.LACKS_FIGURES)


def question_for(assessment: Assessment) -> Message | None:
    """What the yard must tell before the train can be cleared."""
    positions = in_question(assessment)
    if not positions:
        return None
    return Message(
        "Check each number, then give the missing figures: {vehicles}.",
        vehicles=Naming(assessment.train).every(positions),
    )


def in_question(assessment: Assessment) -> set[int]:
    """The positions of the vehicles to ask about."""
    return {position for found in assessment.findings if found.code in _LACKING_FIGURES for position in found.positions}
