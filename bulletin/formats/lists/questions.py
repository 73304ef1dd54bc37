"""What a reader asks where it is unsure, and what it tells of what it left out."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote, refusal

ANSWER = re.compile(
    r"(tab|ranks|gaps|order|formats|all-[a-z_]{1,20}|(?:column|hidden)-[A-Z]{1,2}"
    r"|(?:row|total|remark|change|speed|working|mass|regime|load|braked)-[0-9]{1,7})=(.{1,120})"
)
_MOST_SHOWN = 14
LEAVE_OUT = Message("Leave it out")
KEEP_OR_LEAVE = {"keep": Message("It is in the train"), "leave": LEAVE_OUT}


@dataclass(frozen=True)
class Question:
    key: str
    place: Message | str
    text: Message
    choices: Mapping[str, Message]
    """Empty where the answer is a figure."""
    answer: str | None = None
    unit: str = ""
    """Of that figure."""

    def as_fault(self, option: str) -> Fault:
        """For a caller that can't ask. `option` comes before the key: `--answer ` on the command line."""
        values = (
            "|".join([*self.choices][:_MOST_SHOWN] + ["…"] * (len(self.choices) > _MOST_SHOWN))
            or f"<{self.unit or 'n'}>"
        )
        how = Message("{question} Answer with {answer}", question=self.text, answer=f"{option}{self.key}={values}")
        return Fault(self.place, how)


@dataclass
class Dialogue:
    """One reading's answers, questions and faults."""

    answers: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    """What no answer can mend."""

    def ask(self, key: str, place: Message | str, text: Message, choices: Mapping[str, Message]) -> str | None:
        """The answer, if one of these choices was given."""
        given = self.answers.get(key)
        question = Question(key, place, text, choices, given if given in choices else None)
        return self.questions.setdefault(key, question).answer

    def keep(self, question: Question) -> None:
        """A question whose answer the caller has looked at itself."""
        self.questions.setdefault(question.key, question)

    @property
    def is_open(self) -> bool:
        return bool(self.faults) or any(question.answer is None for question in self.questions.values())


def read_answers(texts: Iterable[str], path: str) -> dict[str, str]:
    """From `KEY=VALUE` texts. A misspelt key is refused, since its correction would be lost."""
    answers = {}
    for text in texts:
        found = ANSWER.fullmatch(text)
        if not found:
            message = Message("Expected an answer as column-C=gross:t, found {value}.", value=quote(text))
            raise refusal(message, path)
        answers[found[1]] = found[2]
    return answers
