"""Validate data against a `Strict` model, and word each of its faults for a person."""

from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from vehicles.i18n import Message, Quoted
from vehicles.reading.exact_json import UnreadableNumber, child_path, parse, repeated_keys
from vehicles.reading.faults import MOST_FAULTS, Fault, InputError, nearest, quote
from vehicles.reading.fields import Compact
from vehicles.reading.text import decode

Model = TypeVar("Model", bound=BaseModel | Compact)

_EXPECTED = {
    "bool_type": Message("true or false"),
    "string_type": Message("a text in quotes"),
    "string_unicode": Message("a text on one line"),
    "string_pattern_mismatch": Message("a text on one line"),
    "list_type": Message("a list"),
    "dict_type": Message("an object"),
    "model_type": Message("an object"),
    "dataclass_type": Message("an object"),
    "int_type": Message("a whole number"),
    "float_type": Message("a number"),
    "finite_number": Message("a number"),
}


def validate(model: type[Model], data: object, path: str = "") -> Model:
    """The model for this data, or an `InputError` with every fault, its paths starting at `path`."""
    try:
        valid: Model = model.__pydantic_validator__.validate_python(data)
        return valid
    except ValidationError as error:
        details = error.errors(include_url=False)
        faults = [fault for detail in details[:MOST_FAULTS] for fault in _faults(model, detail, path)]
        if len(details) > MOST_FAULTS:
            faults.append(Fault(path, Message("{count} more faults follow.", count=len(details) - MOST_FAULTS)))
        raise InputError(faults) from None


def read_json(model: type[Model], source: bytes | str) -> Model:
    """Decode, parse and validate a JSON document."""
    text = source if isinstance(source, str) else decode(source)
    data = parse(text)
    repeats = repeated_keys(text)
    try:
        document = validate(model, data)
    except InputError as error:
        raise InputError([*repeats, *error.faults]) from None
    if repeats:
        raise InputError(repeats)
    return document


def _faults(model: type, detail: ErrorDetails, root: str) -> Iterator[Fault]:
    steps = [step for step in detail["loc"] if step != "[key]"]
    path = reduce(child_path, steps, root)
    raised = detail.get("ctx", {}).get("error")
    if isinstance(raised, InputError):
        for fault in raised.faults:
            inner = str(fault.path)
            yield Fault(f"{path}.{inner}" if path and inner else path or inner, fault.message)
    elif detail["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        yield Fault(path, _unknown_key(str(detail["loc"][-1]), _keys_at(model, steps[:-1])))
    else:
        yield Fault(path, _explain(detail["type"], detail["input"], detail.get("ctx", {})))


def _unknown_key(key: str, known: list[str]) -> Message:
    if match := nearest(key, known):
        return Message("Unknown key. Did you mean {key}?", key=quote(match))
    return Message("Unknown key. The known keys are {keys}.", keys=known)


def _keys_at(model: Any, steps: list[str | int]) -> list[str]:
    for step in steps:
        field = model.__pydantic_fields__.get(str(step))
        model = (field and _model_within(field.annotation)) or model
    return [field.alias or name for name, field in model.__pydantic_fields__.items()]


def _model_within(annotation: Any) -> type | None:
    if isinstance(annotation, type) and issubclass(annotation, (BaseModel, Compact)):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)


def _explain(kind: str, value: object, context: dict[str, Any]) -> Message:
    if kind == "missing":
        return Message("This value is required.")
    if kind == "too_short":
        return Message("At least {least} expected, found {count}.", least=context["min_length"], count=_size(value))
    if kind == "too_long":
        return Message("At most {most} expected, found {count}.", most=context["max_length"], count=_size(value))
    if isinstance(value, UnreadableNumber):
        return Message("{value} is not a finite number of at most 15 digits.", value=quote(value))
    expected = _expected(kind, context)
    if context.get("unit") == "kg" and isinstance(value, (int, Decimal, float)) and 0 < value < context["low"]:
        return Message(
            "{value} looks like tonnes, but this field is in kg. Expected {expected}.",
            value=quote(value),
            expected=expected,
        )
    return Message("Expected {expected}, found {value}.", expected=expected, value=quote(value))


def _size(value: Any) -> int:
    return len(value)


def _expected(kind: str, context: dict[str, Any]) -> Message:
    if kind in ("number", "whole"):
        bounds = {"low": context["low"], "high": context["high"], "unit": f" {context['unit']}".rstrip()}
        if kind == "number":
            number = Message("a number from {low} to {high}{unit}", **bounds)
        else:
            number = Message("a whole number from {low} to {high}{unit}", **bounds)
        other = quote(context["word"]) if context.get("word") else "0" if context.get("zero") else ""
        return Message("{one} or {other}", one=other, other=number) if other else number
    if kind == "literal_error":
        choices = context["expected"].replace("'", '"').replace('" or ', '", ').split(", ")
        return Message("one of {choices}", choices=[Quoted(each) if each[0] == '"' else each for each in choices])
    if kind == "string_too_long":
        return Message("at most {most} characters", most=context["max_length"])
    return _EXPECTED.get(kind) or Message("a value of another kind")
