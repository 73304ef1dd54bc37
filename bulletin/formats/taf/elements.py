"""XML with no DTD and no entity, whose values are refused at their own line and element."""

import re
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal

from lxml import etree

from bulletin.formats.sheets import Limits
from bulletin.formats.sheets.rows import add_faults
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote, refusal
from vehicles.reading.text import decode, wide_encoding

LIMITS = Limits(megabytes=5)

_DECLARATION = re.compile(r"\A<\?xml\s[^>]{0,200}>")
_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}encoding=["']([\w.-]{1,40})["']""")
_LATIN = re.compile(r"(?:iso-8859-|windows-125|cp125|latin-?)\d{1,2}")
_FIGURE = re.compile(r"\+?\d{1,12}(\.\d{0,3})?", re.ASCII)
_WHOLE = re.compile(r"\+?\d{1,12}", re.ASCII)


def is_xml(content: bytes | str) -> bool:
    start = content[:400]
    text = start if isinstance(start, str) else start.decode(wide_encoding(start) or "utf-8", errors="replace")
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def _decoded(content: bytes) -> str:
    declared = found[1].decode().lower() if (found := _ENCODING.match(content)) else "utf-8"
    if declared.startswith("utf") or content.isascii():
        return decode(content)
    if _LATIN.fullmatch(declared):
        with suppress(LookupError, UnicodeDecodeError):
            return content.decode(declared)
    raise refusal(Message("This message can't be read as {encoding}. Send it in UTF-8.", encoding=quote(declared)))


def parse(content: bytes | str) -> etree._Element:
    LIMITS.check_size(len(content))
    text = (content if isinstance(content, str) else _decoded(content)).lstrip("\ufeff")
    if "<!DOCTYPE" in text:
        raise refusal(Message("A message may not have a DTD or declare entities."))
    # The text is decoded already, so the encoding that it declares no longer holds.
    blank_start = text[: len(text) - len(text.lstrip())]
    body = "\n" * blank_start.count("\n") + _DECLARATION.sub("", text.lstrip())
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        return etree.fromstring(body.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        line, column = error.position
        where = Message("line {line}, column {column}", line=str(line), column=str(column))
        raise refusal(Message("This is not well-formed XML."), where) from None


def local_name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


class Node:
    """An element, or the absence of an optional one. Namespaces differ between schemas, so names alone count.

    A fault is added to `faults` and the value is None, so that one answer names all that is wrong.
    """

    def __init__(self, element: etree._Element | None, faults: list[Fault]) -> None:
        self._element, self._faults = element, faults

    def __bool__(self) -> bool:
        return self._element is not None

    def refuse(self, message: Message) -> None:
        if self._element is not None:
            where = Message("line {line}, element {name}", line=str(self._element.sourceline), name=self.name)
            add_faults(self._faults, [Fault(where, message)])

    @property
    def name(self) -> str:
        return "" if self._element is None else local_name(self._element)

    def children(self, name: str = "*") -> list["Node"]:
        found = () if self._element is None else self._element.iterchildren(f"{{*}}{name}")
        return [Node(each, self._faults) for each in found]

    def descendants(self, name: str) -> list["Node"]:
        found = () if self._element is None else self._element.iterdescendants(f"{{*}}{name}")
        return [Node(each, self._faults) for each in found]

    def child(self, name: str, required: bool = False) -> "Node":
        found = self.children(name)
        if required and not found:
            self.refuse(Message("The element {name} is missing.", name=name))
        return self._only(found)

    def _only(self, found: list["Node"]) -> "Node":
        if len(found) > 1:
            found[1].refuse(Message("This element is repeated; give it once."))
        return found[0] if found else Node(None, self._faults)

    def content(self) -> str:
        return "" if self._element is None else " ".join(map(str, self._element.itertext())).strip()

    def _expected(self, what: Message) -> None:
        self.refuse(Message("Expected {expected}, found {value}.", expected=what, value=quote(self.content())))

    def text(self, longest: int = 255) -> str | None:
        text = " ".join(self.content().split())
        if len(text) > longest:
            self._expected(Message("at most {most} characters", most=longest))
        elif not (text and text.isprintable()):
            self._expected(Message("a text on one line"))
        else:
            return text
        return None

    def code(self, known: Collection[str]) -> str | None:
        if self.content() in known:
            return self.content()
        self._expected(Message("one of {choices}", choices=list(known)))
        return None

    def figure(self, high: int, unit: str) -> Decimal | None:
        text = self.content()
        if _FIGURE.fullmatch(text) and Decimal(text) <= high:
            return Decimal(text)
        self._expected(Message("a number from {low} to {high}{unit}", low=0, high=high, unit=f" {unit}"))
        return None

    def anywhere(self, name: str) -> "Node":
        """An optional element that some schemas put within a group."""
        return self._only(self.descendants(name))

    def whole(self, low: int, high: int, unit: str = "", or_zero: bool = False) -> int | None:
        text = self.content()
        value = int(text) if _WHOLE.fullmatch(text) else None
        if value is not None and (low <= value <= high or (or_zero and value == 0)):
            return value
        bounds = Message("a whole number from {low} to {high}{unit}", low=low, high=high, unit=f" {unit}".rstrip())
        if unit == "kg" and value and value < low:
            template = Message(
                "{value} looks like tonnes, but this field is in kg. Expected {expected}.",
                value=quote(value),
                expected=bounds,
            )
            self.refuse(template)
        else:
            self._expected(bounds)
        return None
