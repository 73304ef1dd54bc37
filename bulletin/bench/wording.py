"""A calculation's inputs and answer as lines and tables of text, for the terminal and the report. No Django."""

from collections.abc import Collection, Iterator
from decimal import Decimal

from pydantic import BaseModel

from bulletin.bench import traces
from regles.physics.catalogue import SUBJECTS
from vehicles.i18n import Message, render
from vehicles.rating.calculation import Answer, Calculation, Quantity, Slot, Table, slots
from vehicles.rating.calculation.answers import Cell, cell, shown


def with_unit(value: Cell, unit: str, language: str) -> str:
    return f"{shown(value, language)}\N{NO-BREAK SPACE}{unit}".rstrip()


def _exact(slot: Slot, value: float | str | None) -> Cell:
    """An input is printed with all its digits."""
    return Decimal(repr(value)) if isinstance(value, float) else cell(slot, value)


def single_inputs(given: BaseModel, language: str) -> Iterator[tuple[Slot, str]]:
    for slot in slots(type(given)):
        value = getattr(given, slot.key)
        if slot.key == traces.KEY:
            yield slot, render([trace.place for trace in value], language)
        elif slot.kind == "numbers":
            yield (
                slot,
                with_unit(" ; ".join(shown(_exact(slot, each), language) for each in value), slot.label.unit, language),
            )
        elif value is not None and not slot.columns:
            yield slot, with_unit(_exact(slot, value), slot.label.unit, language)


def listed_inputs(given: BaseModel) -> Iterator[Table]:
    for slot in slots(type(given)):
        if slot.kind in ("rows", "pairs") and slot.columns:
            items = [item if isinstance(item, tuple) else dict(item).values() for item in getattr(given, slot.key)]
            rows = [list(map(_exact, slot.columns, item)) for item in items]
            yield Table(slot.label.name, [column.label.heading for column in slot.columns], rows)


def catalogue_text(language: str) -> str:
    lines = []
    for subject, calculations in SUBJECTS.items():
        lines += [
            subject.render(language),
            *(f"  {each.name:<32}{each.title.render(language)}" for each in calculations),
            "",
        ]
    hint = Message("`bulletin calc NAME` lists its inputs; `bulletin calc NAME --example` prints a file to start from.")
    return "\n".join([*lines, hint.render(language)])


def _accepted(slot: Slot, language: str) -> str:
    if isinstance(slot.label, Quantity):
        return slot.label.span.render(language)
    return " | ".join(map(str, ("true", "false") if slot.kind == "flag" else slot.options))


def inputs_text(calculation: Calculation, language: str) -> str:
    rows = []
    for slot in slots(calculation.inputs):
        for key, each in [(slot.key, slot), *((f"  [{column.key}]", column) for column in slot.columns)]:
            optional = "" if each.required else Message("optional").render(language)
            rows.append([key, each.label.heading.render(language), _accepted(each, language), optional])
    head = [calculation.title.render(language), calculation.about.render(language), ""]
    return "\n".join([*head, *_aligned(rows), "", calculation.source])


def _aligned(rows: list[list[str]], right: Collection[int] = ()) -> list[str]:
    columns = [
        [(text.rjust if index in right else text.ljust)(max(map(len, column))) for text in column]
        for index, column in enumerate(zip(*rows, strict=True))
    ]
    return ["  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def answer_text(calculation: Calculation, answer: Answer[BaseModel], language: str) -> str:
    headline = [
        [slot.label.name.render(language), with_unit(value, slot.label.unit, language)]
        for slot, value in answer.headline()
    ]
    conclusion = [f"{answer.conclusion.sign} {shown(answer.conclusion, language)}".strip()] if answer.conclusion else []
    blocks = [[calculation.title.render(language), *_aligned(headline), *conclusion]]
    for table in answer.tables:
        rows = [[shown(each, language) for each in row] for row in (table.headings, *table.rows)]
        blocks.append([table.title.render(language), *_aligned(rows, table.figure_columns)])
    blocks.append([f"  {line.render(language)}" for line in answer.working.lines])
    blocks.append([*(note.render(language) for note in answer.notes), calculation.source])
    return "\n\n".join("\n".join(block) for block in blocks if block)
