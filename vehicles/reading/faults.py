"""How bad input is refused: whole, with every fault and its place."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches

from vehicles.i18n import Message, Quoted, current_language, render

LONGEST_QUOTE = 60
MOST_FAULTS = 2000


@dataclass(frozen=True, slots=True)
class Fault:
    path: str | Message
    """`vehicles[3].load_kg` in a document, a row and column in a sheet, or empty for the whole input."""
    message: Message

    def as_dict(self, language: str) -> dict[str, str]:
        return {"path": render(self.path, language), "message": self.message.render(language)}

    def render(self, language: str) -> str:
        if not self.path:
            return self.message.render(language)
        return Message("{place}: {cause}", place=self.path, cause=self.message).render(language)

    def __str__(self) -> str:
        return self.render(current_language())


class InputError(ValueError):
    """Input that is refused. Commands exit with 2 and REST answers 400."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class TooLargeError(InputError):
    """Input past a stated size. REST answers 413."""


def refusal(message: Message, path: str | Message = "") -> InputError:
    return InputError([Fault(path, message)])


def quote(value: object) -> str:
    """A user's value as it may safely be shown: short, on one line and printable."""
    if isinstance(value, dict):
        return "{…}" if value else "{}"
    if isinstance(value, (list, tuple)):
        return "[…]" if value else "[]"
    if isinstance(value, str):
        text = json.dumps(value[: LONGEST_QUOTE + 1], ensure_ascii=False)
    elif isinstance(value, bool) or value is None:
        text = json.dumps(value)
    else:
        text = str(Decimal(value) if isinstance(value, int) else value)
    text = "".join(character if character.isprintable() else "?" for character in text[: LONGEST_QUOTE + 1])
    text = text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "…"
    return Quoted(text) if isinstance(value, str) else text


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that a mistyped one most resembles."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    word = word[:LONGEST_QUOTE].lower()
    # A key that lacks its unit is too short to resemble the whole.
    matches = [candidate for candidate in by_lower_case if candidate.startswith(f"{word}_")]
    matches = matches or get_close_matches(word, by_lower_case, n=1, cutoff=0.5)
    return by_lower_case[matches[0]] if matches else None
