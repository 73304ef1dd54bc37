"""How forms are drawn, and the fields that they share."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from vehicles.reading.faults import InputError
from vehicles.reading.typed import as_typed, read_number


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberField(forms.Field):
    """An exact number, typed with a decimal comma or point. It gives an int where the number is whole.

    With `could_be_thousands`, `1,250` is refused with its two readings.
    """

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "class": "figure"})

    def __init__(self, *, could_be_thousands: bool = True, **options: Any) -> None:
        super().__init__(**options)
        self.could_be_thousands = could_be_thousands

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, (Decimal, float)) else value

    def to_python(self, value: Any) -> int | Decimal | None:
        with as_field_error():
            return read_number(str("" if value is None else value), could_be_thousands=self.could_be_thousands)


@contextmanager
def as_field_error() -> Iterator[None]:
    """For a field that reads its text with a function that knows no Django."""
    try:
        yield
    except InputError as error:
        raise forms.ValidationError(str(error.faults[0].message)) from None


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


def add_faults(form: forms.BaseForm, error: InputError, fields: dict[str, str] | None = None) -> None:
    """Show each fault at the field named by the last key of its path, or by `fields`; else above the form."""
    for fault in error.faults:
        path = str(fault.path)
        key = path.rpartition(".")[2]
        name = (fields or {}).get(path) or (fields or {}).get(key) or key
        if name in form.fields:
            form.add_error(name, str(fault.message))
        else:
            form.add_error(None, str(fault.message))
