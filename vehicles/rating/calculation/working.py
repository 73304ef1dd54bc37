"""The working of a calculation: each formula, then the same with its figures put in."""

import re
from dataclasses import dataclass
from typing import TypeVar

from pydantic import BaseModel

from vehicles.i18n import Message, format_number
from vehicles.rating.calculation.labels import slots
from vehicles.rating.rounding import settled

Figure = TypeVar("Figure", int, float)

_SYMBOL = re.compile(r"\{([^}]+)\}")


def _number(value: float, language: str) -> str:
    return format_number(settled(value) + 0, language).replace("-", "−")


@dataclass(frozen=True)
class Step:
    symbol: str
    formula: str
    """With each symbol in braces."""
    figures: dict[str, float]
    value: float
    unit: str

    def parts(self, language: str) -> list[str]:
        """What follows the symbol, to be joined by equals signs."""

        def figure(match: re.Match[str]) -> str:
            value = self.figures[match[1]]
            return f"({_number(value, language)})" if value < 0 else _number(value, language)

        formula = self.formula.replace(".", ",") if language == "fr" else self.formula
        forms = [_SYMBOL.sub(r"\1", formula), _SYMBOL.sub(figure, formula)]
        return [*dict.fromkeys(forms), f"{_number(self.value, language)} {self.unit}".rstrip()]

    def render(self, language: str) -> str:
        return " = ".join([self.symbol, *self.parts(language)])


class Working:
    """Knows the symbols of the inputs, and of each step already taken."""

    def __init__(self, given: BaseModel) -> None:
        self.lines: list[Step | Message] = []
        self._known: dict[str, float] = {
            slot.label.symbol: getattr(given, slot.key) for slot in slots(type(given)) if slot.label.symbol
        }

    def know(self, **figures: float) -> None:
        self._known.update(figures)

    def let(self, symbol: str, formula: str, value: Figure, unit: str = "") -> Figure:
        figures = {name: self._known[name] for name in _SYMBOL.findall(formula)}
        self.lines.append(Step(symbol, formula, figures, value, unit))
        self._known[symbol] = value
        return value

    def say(self, sentence: Message) -> None:
        self.lines.append(sentence)
