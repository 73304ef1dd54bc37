import datetime
from contextlib import suppress
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import User
from bulletin.timetables.records import plausible_day
from bulletin.timetables.report import Filters
from bulletin.timetables.runs import MOST_DAYS_ASKED
from bulletin.web.forms import DateInput
from bulletin.web.paging import search_text
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate


class RunForm(forms.Form):
    first_day = forms.DateField(label=_("First day"), widget=DateInput())
    days = forms.IntegerField(label=_("Number of days"), min_value=1, max_value=MOST_DAYS_ASKED)


class StartForm(forms.Form):
    departure = forms.TimeField(label=_("Departure"), widget=forms.TimeInput({"type": "time"}, "%H:%M"))

    def __init__(self, user: User, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["yard"] = forms.ChoiceField(label=_("Yard"), choices=user.own_yards().values_list("code", "name"))
        self.order_fields(["yard"])


def day_asked(request: HttpRequest) -> datetime.date | None:
    with suppress(ValueError):
        return plausible_day(datetime.date.fromisoformat(request.GET.get("date", "")))
    return None


def filters_asked(request: HttpRequest) -> Filters:
    """A value that makes no sense is dropped, and the form then shows it as unset."""
    given = {name: text for name in Filters.model_fields if (text := search_text(request, name))}
    try:
        validate(Filters, given)
    except InputError as error:
        for fault in error.faults:
            given.pop(str(fault.path), None)
    return validate(Filters, {"show": "report"} | given)
