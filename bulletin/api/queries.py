"""A query string, read and described by a `Strict` model."""

import re
from functools import cache
from typing import Any, TypeVar

from django.http import QueryDict
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel

from vehicles.i18n import Message
from vehicles.reading.exact_json import child_path, exact_number
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

Model = TypeVar("Model", bound=BaseModel)

_WHOLE = re.compile(r"-?\d{1,30}", re.ASCII)


@cache
def _schemas(model: type[BaseModel]) -> dict[str, dict[str, Any]]:
    """The schema of each field, without its null: a query says that by leaving the parameter out."""
    schemas = {}
    for name, field in model.model_json_schema()["properties"].items():
        schema = {**field, **next(iter(field.get("anyOf", [])), {})}
        schemas[name] = {
            key: item for key, item in schema.items() if key not in ("anyOf", "title") and item is not None
        }
    return schemas


def _typed(text: str, schema: dict[str, Any]) -> object:
    """What doesn't read as its type stays text, for validation to refuse."""
    match schema.get("type"):
        case "boolean":
            return {"true": True, "false": False}.get(text, text)
        case "integer" | "number" if _WHOLE.fullmatch(text):
            return int(text)
        case "number":
            return exact_number(text)
    return text


def read_query(model: type[Model], given: QueryDict) -> Model:
    """An unknown parameter is refused: a misspelt filter would otherwise select everything."""
    if given and not model.model_fields:
        raise refusal(Message("This address takes no parameter."), child_path("", next(iter(given))))
    data: dict[str, object] = {}
    for name, texts in given.lists():
        schema = _schemas(model).get(name, {})
        if schema.get("type") == "array":
            data[name] = [_typed(text, schema["items"]) for text in texts]
        elif len(texts) > 1:
            raise refusal(Message("This key is repeated; give it once."), child_path("", name))
        else:
            data[name] = _typed(texts[0], schema)
    return validate(model, data)


def query_parameters(model: type[BaseModel]) -> list[OpenApiParameter]:
    required = model.model_json_schema().get("required", [])
    return [
        OpenApiParameter(
            name,
            {key: item for key, item in schema.items() if key != "description"},
            required=name in required,
            description=schema.get("description", ""),
        )
        for name, schema in _schemas(model).items()
    ]
