"""The fields that the planner's forms share."""

import datetime
import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletin.timetables.editing.periods import ALWAYS, Period
from bulletin.timetables.files import shorthand
from bulletin.timetables.files.spelling import Speller
from bulletin.timetables.records import plausible_day
from bulletin.web.forms import DateInput, as_field_error
from vehicles import numbers

_COUNTED = re.compile(r"(?:([0-9]{1,4}) ?[×x*] ?)?(.+)")


class DayField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=DateInput(), required=False, **options)

    def validate(self, value: datetime.date | None) -> None:
        if value:
            with as_field_error():
                plausible_day(value)


class DaysField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, help_text=_("As 2027-05-06, with commas between."), **options)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[datetime.date]:
        with as_field_error():
            return shorthand.dates(super().clean(value))


class VehiclesField(forms.CharField):
    """A number, a type, or a count of a type, as in a sheet's consist. It gives those keys of an entry."""

    def __init__(self, speller: Speller, as_drawn: Mapping[str, dict[str, Any]], **options: Any) -> None:
        """`as_drawn` has the names that the form itself wrote. They need no reading, however odd they are."""
        super().__init__(required=False, max_length=120, widget=forms.TextInput({"autocomplete": "off"}), **options)
        self._speller, self._as_drawn = speller, as_drawn

    def clean(self, value: Any) -> dict[str, Any]:
        if not (text := super().clean(value)):
            return {}
        if text in self._as_drawn:
            return self._as_drawn[text]
        counted = _COUNTED.fullmatch(text)
        if counted and counted[2] in self._speller.type_codes:
            return {"type": counted[2], "count": int(counted[1] or 1)}
        with as_field_error():
            entries = shorthand.consist(text)
        if len(entries) != 1 or "load_kg" in entries[0]:
            raise forms.ValidationError(_("Give one number or one type here, with no load."))
        entry = self._speller.vehicles(entries[0])
        if numbers.is_mistyped(numbers.key(entry.get("number", ""))):
            raise forms.ValidationError(str(numbers.mistyped(text)))
        return entry


def period_between(form: forms.Form, first: datetime.date | None, last: datetime.date | None) -> Period:
    period = Period(first or timezone.localdate(), last or ALWAYS.last)
    if period.last < period.first:
        form.add_error("until", _("The period ends before it starts."))
    return period


def offer(form: forms.Form, name: str, choices: list[Any]) -> None:
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    field.choices = choices
