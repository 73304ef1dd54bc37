"""A function with typed inputs and results, made into a calculation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, get_args, get_type_hints

from pydantic import BaseModel

from vehicles.i18n import Message
from vehicles.rating.calculation.answers import Answer
from vehicles.reading.fields import Strict
from vehicles.reading.validation import validate

Given = TypeVar("Given", bound=Strict)


@dataclass(frozen=True, eq=False)
class Calculation:
    name: str
    title: Message
    about: Message
    source: str
    example: dict[str, Any]
    inputs: type[Strict]
    results: type[BaseModel]
    compute: Callable[[Any], Answer[BaseModel]]

    def run(self, **data: object) -> Answer[Any]:
        """The answer, or an `InputError` with every fault."""
        return self.compute(validate(self.inputs, data))

    def summary(self, language: str) -> dict[str, Any]:
        words = {"title": self.title.render(language), "about": self.about.render(language)}
        return {"name": self.name, **words, "source": self.source, "example": self.example}

    def as_dict(self, answer: Answer[BaseModel], language: str) -> dict[str, Any]:
        """As REST and `bulletin calc` give it: the results unrounded, then the words."""
        return {
            "calculation": self.name,
            **answer.figures.model_dump(mode="json"),
            "conclusion": answer.conclusion.text.render(language) if answer.conclusion else None,
            "working": [line.render(language) for line in answer.working.lines],
            "notes": [note.render(language) for note in answer.notes],
            "source": self.source,
        }


def calculation(
    name: str, title: Message, about: Message, source: str, /, **example: object
) -> Callable[[Callable[[Given], Answer[BaseModel]]], Calculation]:
    """Decorates `def f(given: Inputs) -> Answer[Results]`. The keywords are a worked example."""

    def declare(compute: Callable[[Given], Answer[BaseModel]]) -> Calculation:
        hints = get_type_hints(compute)
        return Calculation(name, title, about, source, example, hints["given"], get_args(hints["return"])[0], compute)

    return declare
