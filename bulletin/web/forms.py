"""How forms are drawn, and the fields that they share."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import get_language

from vehicles.i18n import Message
from vehicles.reading.faults import InputError, quote

_NUMBER = re.compile(r"[+-]?\d{1,9}([.,]\d{1,6})?", re.ASCII)
_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}(\D|$))")
_COULD_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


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
        if not isinstance(value, (Decimal, float)):
            return value
        text = f"{Decimal(str(value)).normalize():f}"
        # A fourth decimal keeps 12.345 from being asked about as thousands when it comes back.
        text += "0" if _COULD_BE_THOUSANDS.fullmatch(text) else ""
        return text.replace(".", ",") if get_language() == "fr" else text

    def to_python(self, value: Any) -> int | Decimal | None:
        text = _THOUSANDS.sub("", str("" if value is None else value).strip()).replace("\N{MINUS SIGN}", "-")
        if not text:
            return None
        if not _NUMBER.fullmatch(text):
            raise forms.ValidationError(str(Message("{value} is not a number.", value=quote(text))))
        number = Decimal(text.replace(",", "."))
        if self.could_be_thousands and _COULD_BE_THOUSANDS.fullmatch(text):
            readings = {"small": self.prepare_value(number), "large": str(int(number * 1000))}
            message = Message("{value} could be {small} or {large}. Write one of those.", value=quote(text), **readings)
            raise forms.ValidationError(str(message))
        return int(number) if number == number.to_integral_value() else number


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
