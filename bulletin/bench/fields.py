"""Form fields for a calculation's lists, which are typed or pasted as text."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from bulletin.web.forms import NumberField
from vehicles.i18n import Message
from vehicles.rating.calculation import Quantity, Slot

MOST_FAULTS = 20


def number_field(slot: Slot, **options: Any) -> NumberField:
    """1.040 is asked about only where a thousand could be meant."""
    label = slot.label
    field = NumberField(could_be_thousands=isinstance(label, Quantity) and label.within[1] >= 1000, **options)
    if isinstance(label, Quantity) and label.within[0] < 0:
        # A phone's decimal pad has no minus sign.
        field.widget.attrs.pop("inputmode")
    if not slot.required:
        field.widget.attrs["placeholder"] = Message("optional")
    return field


def _split(line: str) -> list[str]:
    """At tabs or semicolons, which keep a blank cell in its place; with neither, at spaces."""
    return re.split(r"[\t;]", line.rstrip(" \t;")) if re.search(r"[\t;]", line) else line.split(" ")


def _typed(values: Sequence[float]) -> str:
    return " ; ".join(NumberField().prepare_value(Decimal(str(value))) for value in values)


def _number(column: Slot, text: str) -> object:
    return number_field(column).clean(text)


class NumbersField(forms.CharField):
    """Numbers on one line."""

    def __init__(self, slot: Slot, **options: Any) -> None:
        super().__init__(**options)
        self.column = slot.columns[0]

    def prepare_value(self, value: Any) -> Any:
        return _typed(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[object]:
        return [_number(self.column, text) for text in _split(super().clean(value)) if text.strip()]


class RowsField(forms.CharField):
    """An item a line, as a spreadsheet's cells are pasted."""

    def __init__(self, slot: Slot, **options: Any) -> None:
        super().__init__(widget=forms.Textarea(attrs={"rows": 6, "class": "figure", "spellcheck": "false"}), **options)
        self.slot = slot

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        keys = [column.key for column in self.slot.columns]
        return "\n".join(_typed([row[key] for key in keys] if isinstance(row, dict) else row) for row in value)

    def clean(self, value: Any) -> list[object]:
        rows, faults = [], []
        for rank, line in enumerate(filter(str.strip, super().clean(value).splitlines()), start=1):
            try:
                rows.append(self._row(line))
            except ValidationError as error:
                place = Message("line {line}", line=rank)
                faults.append(str(Message("{place}: {cause}", place=place, cause=error.messages[0])))
        if faults:
            raise ValidationError(faults[:MOST_FAULTS])
        return rows

    def _row(self, line: str) -> object:
        columns, texts = self.slot.columns, _split(re.sub(" +", " ", line.strip(" ")))
        if len(texts) != len(columns):
            counts = {"expected": len(columns), "count": len(texts)}
            raise ValidationError(str(Message("Expected {expected} figures, found {count}.", **counts)))
        values = {column.key: _number(column, text) for column, text in zip(columns, texts, strict=True)}
        return values if self.slot.kind == "rows" else list(values.values())
