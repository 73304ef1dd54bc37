"""Categories of train, such as MA100 or express, and how one falls back to another."""

from collections.abc import Iterator, Mapping
from typing import Annotated, TypeVar

from pydantic import Field, StringConstraints

from regles.engine.figures import LowerIsStricter, SpeedFigure, Wording
from vehicles.i18n import Message, phrase
from vehicles.reading.faults import Fault, InputError, quote
from vehicles.reading.fields import Identifier, Strict

CategoryId = Annotated[str, StringConstraints(max_length=40, pattern=r"^[A-Za-z0-9][A-Za-z0-9_+-]*$")]


class Category(Strict):
    title: Wording = Field(title=phrase("Name"))
    speed: LowerIsStricter[SpeedFigure] = Field(title=phrase("Speed"))


class FallingCategory(Category):
    falls_back_to: Identifier | None = Field(default=None, title=phrase("Falls back to"))


Falling = TypeVar("Falling", bound=FallingCategory)


def downwards(categories: Mapping[str, Falling], first: str) -> Iterator[tuple[str, Falling]]:
    """A category, then each that it falls back to."""
    name: str | None = first
    while name is not None:
        category = categories[name]
        yield name, category
        name = category.falls_back_to


def runs_lower(name: str, category: Category, reason: Message) -> Message:
    return Message(
        "Runs as {category}, at most {speed} km/h. {reason}", category=name, speed=category.speed.value, reason=reason
    )


def check_fall_backs(categories: Mapping[str, FallingCategory]) -> None:
    """Each falls back to a category that exists and is no faster, and never round to itself."""
    faults = []
    for name, category in categories.items():
        seen, lower = {name}, category.falls_back_to
        while lower and lower in categories and lower not in seen:
            seen.add(lower)
            lower = categories[lower].falls_back_to
        path = f"categories.{name}.falls_back_to"
        if category.falls_back_to is None:
            continue
        if category.falls_back_to not in categories:
            faults.append(Fault(path, no_such_category(category.falls_back_to, list(categories))))
        elif lower == name:
            faults.append(Fault(path, Message("The fall-backs lead back to this category.")))
        elif categories[category.falls_back_to].speed.value > category.speed.value:
            faults.append(Fault(path, Message("A category can't fall back to a faster one.")))
    if faults:
        raise InputError(faults)


def no_such_category(name: str, known: list[str]) -> Message:
    return Message(
        "Expected {expected}, found {value}.", expected=Message("one of {choices}", choices=known), value=quote(name)
    )
