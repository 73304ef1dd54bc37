"""Field types for validated documents: strict, bounded and exact."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, GetJsonSchemaHandler, StringConstraints
from pydantic_core import CoreSchema, SchemaSerializer, SchemaValidator, core_schema

Exact = int | Decimal
"""A number with no binary rounding in it."""

# One line with something on it; control characters would reach terminals, logs and PDFs.
_ONE_LINE = r"^[^\x00-\x1f\x7f-\x9f]*[^\x00-\x20\x7f-\xa0][^\x00-\x1f\x7f-\x9f]*$"
Identifier = Annotated[str, StringConstraints(max_length=40, pattern=_ONE_LINE)]
Name = Annotated[str, StringConstraints(max_length=120, pattern=_ONE_LINE)]
Sentence = Annotated[str, StringConstraints(max_length=1000, pattern=_ONE_LINE)]


class Strict(BaseModel):
    """No unknown key, no conversion between types, no change after validation."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, serialize_by_alias=True)

    def as_data(self) -> dict[str, Any]:
        """Plain JSON values that validate back to an equal object. Defaults are left out."""
        return self.model_dump(mode="json", exclude_defaults=True)


COMPACT = ConfigDict(extra="forbid", serialize_by_alias=True)


class Compact:
    """The base of a pydantic dataclass with slots, for what a train has hundreds of.

    Beside a `Strict` model, it is a fraction of the size and its fields are read three times as fast.
    A strict dataclass would refuse a dict, so each field must be strict by itself.
    """

    __slots__ = ()
    __pydantic_serializer__: ClassVar[SchemaSerializer]
    __pydantic_validator__: ClassVar[SchemaValidator]

    def as_data(self) -> dict[str, Any]:
        data: dict[str, Any] = self.__pydantic_serializer__.to_python(self, mode="json", exclude_defaults=True)
        return data


@lru_cache(maxsize=8192)
def _from_float(value: float) -> Decimal:
    # Adding 0 turns -0.0 into 0.0, which the cache takes for the same key.
    return Decimal(repr(float(value) + 0))


def _to_json(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return value


@dataclass(frozen=True)
class Number:
    """Annotates an `Exact` between two bounds. A float is read as the decimal that it prints as."""

    low: int
    high: int
    unit: str = ""
    or_word: str = ""

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        whole = core_schema.int_schema(strict=True, ge=self.low, le=self.high)
        decimal = core_schema.decimal_schema(strict=True, ge=Decimal(self.low), le=Decimal(self.high))
        bounded_float = core_schema.float_schema(strict=True, ge=self.low, le=self.high, allow_inf_nan=False)
        as_printed = core_schema.no_info_after_validator_function(_from_float, bounded_float)
        from_float = core_schema.chain_schema([core_schema.is_instance_schema(float), as_printed])
        choices: list[CoreSchema | tuple[CoreSchema, str]] = [whole, from_float, decimal]
        if self.or_word:
            choices.append(core_schema.literal_schema([self.or_word]))
        return core_schema.union_schema(
            choices,
            mode="left_to_right",
            custom_error_type="number",
            custom_error_message="Expected a number from {low} to {high}",
            custom_error_context={"low": self.low, "high": self.high, "unit": self.unit, "word": self.or_word},
            serialization=core_schema.plain_serializer_function_ser_schema(_to_json, when_used="json"),
        )

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        number = {"type": "number", "minimum": self.low, "maximum": self.high}
        return {"anyOf": [number, {"type": "string", "enum": [self.or_word]}]} if self.or_word else number


@dataclass(frozen=True)
class Whole:
    """Annotates an `int` between two bounds, or 0 as well with `or_zero`."""

    low: int
    high: int
    unit: str = ""
    or_zero: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema: CoreSchema = core_schema.int_schema(strict=True, ge=self.low, le=self.high)
        if self.or_zero:
            zero = core_schema.int_schema(strict=True, ge=0, le=0)
            schema = core_schema.union_schema([schema, zero], mode="left_to_right")
        return core_schema.custom_error_schema(
            schema,
            custom_error_type="whole",
            custom_error_message="Expected a whole number from {low} to {high}",
            custom_error_context={"low": self.low, "high": self.high, "unit": self.unit, "zero": int(self.or_zero)},
        )
