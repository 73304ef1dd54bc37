"""Sentences that are built now and put into the reader's language later, with no Django."""

import gettext
import re
from collections.abc import Callable, Hashable
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = ("fr", "en")
DEFAULT_LANGUAGE = "fr"

_ELIDABLE = re.compile(r"\b([Dd]|[Qq]u)e \{(\w+)\}")
# An H is left alone: spelling doesn't tell “d’Hendaye” from “de Hambourg”.
_VOWEL = re.compile(r"[aeiouàâäéèêëîïôöùûüæœ]|y[^aeiouéè\W]", re.IGNORECASE)

_catalogue_folders: list[Path] = []
_language_source: Callable[[], str | None] | None = None


def add_catalogue(package_file: str) -> None:
    """Make a package's `locale` folder known. Django reads the same files."""
    _catalogue_folders.append(Path(package_file).with_name("locale"))
    translate.cache_clear()
    _wording.cache_clear()
    _catalogues.cache_clear()


def follow_language(source: Callable[[], str | None]) -> None:
    """Say where the reader's language comes from: the request on the site, the option on the command line."""
    global _language_source
    _language_source = source


def current_language() -> str:
    language = ((_language_source and _language_source()) or "")[:2]
    return language if language in LANGUAGES else DEFAULT_LANGUAGE


@cache
def _catalogues(language: str) -> gettext.NullTranslations:
    chain = gettext.NullTranslations()
    for folder in _catalogue_folders:
        chain.add_fallback(gettext.translation("django", folder, [language], fallback=True))
    return chain


@cache
def translate(template: str, language: str) -> str:
    return _catalogues(language).gettext(template)


def phrase(template: str) -> str:
    """Mark a text for translation where only a plain string fits. Show it with `Message(text)`."""
    return template


def format_number(value: int | Decimal | float, language: str) -> str:
    """1 227,5 in French and 1,227.5 in English. An exact number keeps every digit; a float shows six."""
    if isinstance(value, int):
        if -1000 < value < 1000:
            return str(value)
        text = f"{value:,}"
    else:
        text = f"{(Decimal(f'{value:.6g}') if isinstance(value, float) else value).normalize():,f}"
    return text.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",") if language == "fr" else text


# The same few thousand tonnages, speeds and percentages come back in every result.
_format_whole = lru_cache(maxsize=8192)(format_number)


class Quoted(str):
    """A text with its English quotation marks, which a French message replaces. One cut short has no closing mark."""

    __slots__ = ()

    def in_french(self) -> str:
        words = self[1:-1] if self[-1] in '"”' else self[1:]
        return f"«\N{NO-BREAK SPACE}{words}\N{NO-BREAK SPACE}»"


def render(value: object, language: str) -> str:
    """A figure of a message as text. A list is joined with commas."""
    if isinstance(value, str):
        return value.in_french() if language == "fr" and isinstance(value, Quoted) else value
    if isinstance(value, Message):
        return value.render(language)
    if isinstance(value, (int, Decimal, float)):
        return format_number(value, language)
    if isinstance(value, (list, tuple)):
        return ", ".join([render(item, language) for item in value])
    return str(value)


@cache
def _wording(template: str, language: str) -> tuple[str, list[tuple[str, str]]]:
    """Its translation, and each word of that which may be elided, with the name of the figure that follows."""
    text = translate(template, language)
    return text, _ELIDABLE.findall(text) if language == "fr" else []


def _elided(text: str, elidable: list[tuple[str, str]], figures: dict[str, str]) -> str:
    """“de {place}” becomes “d’{place}” where the place is Aubrecy."""
    for stem, name in elidable:
        if _VOWEL.match(figures[name]):
            text = text.replace(f"{stem}e {{{name}}}", f"{stem}’{{{name}}}")
    return text


class Message:
    """An English template with `{named}` figures. `str()` gives it in the current language."""

    __slots__ = ("figures", "template")

    def __init__(self, template: str, /, **figures: object) -> None:
        self.template = template
        self.figures = figures

    def render(self, language: str) -> str:
        text, elidable = _wording(self.template, language)
        if not self.figures:
            return text
        figures = {}
        for name, value in self.figures.items():
            figures[name] = _format_whole(value, language) if type(value) is int else render(value, language)
        return (_elided(text, elidable, figures) if elidable else text).format_map(figures)

    @property
    def content(self) -> Hashable:
        """Equal for two messages that are the same sentence with the same figures, in whatever language."""
        return self.template, *((name, _content(value)) for name, value in self.figures.items())

    def __str__(self) -> str:
        return self.render(current_language())

    def __repr__(self) -> str:
        return f"Message({self.render('en')!r})"


class Reworded(Message):
    """A message that reads as another in French, where French draws a distinction that English doesn't."""

    __slots__ = ("french",)

    def __init__(self, english: Message, french: Message) -> None:
        super().__init__(english.template, **english.figures)
        self.french = french

    def render(self, language: str) -> str:
        return self.french.render(language) if language == "fr" else super().render(language)


def _content(figure: object) -> Hashable:
    if isinstance(figure, Message):
        return figure.content
    return tuple(map(_content, figure)) if isinstance(figure, (list, tuple)) else figure


def in_each_language(text: Message | str) -> dict[str, str]:
    """To be stored, and read in either."""
    return {language: render(text, language) for language in LANGUAGES}


def in_sequence(first: Message, *others: Message) -> Message:
    """These sentences, one after the other."""
    for other in others:
        first = Message("{first} {second}", first=first, second=other)
    return first
