"""The smallest changes that let a refused train leave, or a restricted one run faster.

`search` tries what `proposals` suggests for each fault, as a `plan`; the engine judges each in a `trial`.
"""

from regles.engine.remedies.questions import question_for
from regles.engine.remedies.remedy import Remedy
from regles.engine.remedies.search import find_remedies

__all__ = ["Remedy", "find_remedies", "question_for"]
