"""Annotations that give each input and result its name, unit and range. Their texts are marked with `phrase`."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from functools import cache
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.fields import Whole

Tone = Literal["success", "warning", "error", "info"]
Kind = Literal["number", "whole", "flag", "choice", "text", "numbers", "rows", "pairs"]

SIGNS: dict[Tone, str] = {"success": "✔", "warning": "▲", "error": "✖", "info": ""}


@dataclass(frozen=True)
class Mark:
    """Words that are good or bad news."""

    tone: Tone
    text: Message

    @property
    def sign(self) -> str:
        return SIGNS[self.tone]


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    unit: str = ""
    _: KW_ONLY
    symbol: str = ""
    """Its letter in the formulas."""
    help: str = ""
    choices: Mapping[Any, Message | Mark] = field(default_factory=dict)

    @property
    def name(self) -> Message:
        return Message(self.text)

    @property
    def heading(self) -> Message:
        return Message("{name} ({unit})", name=self.name, unit=self.unit) if self.unit else self.name

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), "description": f"{self.heading.render('en')}. {self.help}".strip()}


def _as_float(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else value


@dataclass(frozen=True, eq=False)
class Quantity(Label):
    """An `int` or a `float` within a range, which a refusal names."""

    within: tuple[float, float] = field(kw_only=True)

    @property
    def span(self) -> Message:
        return Message("{low} to {high}", low=self.within[0], high=self.within[1])

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        low, high = self.within
        types = get_args(source) or (source,)
        if int in types:
            schema = Whole(int(low), int(high), self.unit).__get_pydantic_core_schema__(source, handler)
        else:
            bounded = core_schema.float_schema(strict=True, ge=low, le=high, allow_inf_nan=False)
            schema = core_schema.custom_error_schema(
                core_schema.no_info_before_validator_function(_as_float, bounded),
                custom_error_type="number",
                custom_error_message="Expected a number from {low} to {high}",
                custom_error_context={"low": low, "high": high, "unit": self.unit},
            )
        return core_schema.nullable_schema(schema) if NoneType in types else schema


@dataclass(frozen=True)
class Pair:
    """Two quantities, written `[first, second]`."""

    first: Quantity
    second: Quantity

    def _two(self, value: object) -> tuple[object, ...]:
        if isinstance(value, (list, tuple)) and len(value) == 2:
            return tuple(value)
        names = [self.first.heading, self.second.heading]
        raise refusal(Message("Expected a pair [{names}], found {value}.", names=names, value=quote(value)))

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        items = [each.__get_pydantic_core_schema__(float, handler) for each in (self.first, self.second)]
        return core_schema.no_info_before_validator_function(self._two, core_schema.tuple_schema(items))


@dataclass(frozen=True)
class Slot:
    """One field of a model, as a form or a report needs it."""

    key: str
    label: Label
    kind: Kind
    required: bool = True
    default: object = None
    columns: tuple["Slot", ...] = ()
    """What each item of a list is made of."""
    options: tuple[object, ...] = ()


@cache
def slots(model: type[BaseModel]) -> tuple[Slot, ...]:
    """The labelled fields, in order."""
    found = []
    for key, info in model.model_fields.items():
        if label := next((each for each in info.metadata if isinstance(each, Label)), None):
            kind, columns, options = _shape(info.annotation)
            default = None if info.is_required() else info.default
            found.append(Slot(key, label, kind, info.is_required(), default, columns, options))
    return tuple(found)


def _shape(annotation: Any) -> tuple[Kind, tuple[Slot, ...], tuple[object, ...]]:
    if NoneType in get_args(annotation):
        annotation = get_args(annotation)[0]
    if get_origin(annotation) is Literal:
        return "choice", (), get_args(annotation)
    if get_origin(annotation) is not list:
        kinds: dict[type, Kind] = {float: "number", int: "whole", bool: "flag"}
        return kinds.get(annotation, "text"), (), ()
    (item,) = get_args(annotation)
    if get_origin(item) is not Annotated:
        return "rows", slots(item), ()
    inner, mark = get_args(item)
    if isinstance(mark, Pair):
        return "pairs", (Slot("0", mark.first, "number"), Slot("1", mark.second, "number")), ()
    return "numbers", (Slot("", mark, _shape(inner)[0]),), ()
