"""The form of a plan, with the days for which a change holds."""

import datetime
import re

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import Yard
from bulletin.timetables.editing.fields import DayField, DaysField, offer, period_between
from bulletin.timetables.editing.periods import ALWAYS, Period
from bulletin.timetables.editing.row_form import SETTINGS, VehicleRow
from bulletin.timetables.files.spelling import Speller
from bulletin.timetables.models import Plan
from bulletin.timetables.records import PlanRecord
from bulletin.trains.forms.heading import BRAKINGS, category_choices
from bulletin.web.forms import NumberField, add_faults
from regles.engine.document import MOST_VEHICLES
from regles.models import Route
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

BLANK_ROWS = 3
_IN_A_VEHICLE = re.compile(r"vehicles\[(\d+)\]\.?(.*)")
_HEADING = ("departure", "arrival", "yard", "braking", "speed_kmh", "required_percent")
_CALENDAR = ("last_day", "weekdays", "except_days", "extra_days")


class PlanForm(forms.Form):
    """What it has no field for stays as the plan has it."""

    scope = forms.ChoiceField(
        label=_("Which days does the change hold for?"),
        widget=forms.RadioSelect,
        choices=[("day", _("One day")), ("period", _("A period")), ("whole", _("The whole plan"))],
    )
    day = DayField(label=_("Date"))
    since = DayField(label=_("First day"))
    until = DayField(label=_("Last day"), help_text=_("With none, it has no end."))

    last_day = DayField(label=_("Last day"), help_text=_("With none, it has no end."))
    weekdays = forms.TypedMultipleChoiceField(
        label=_("Running days"),
        required=False,
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        choices=[(index + 1, name) for index, name in WEEKDAYS_ABBR.items()],
    )
    except_days = DaysField(label=_("Does not run on"))
    extra_days = DaysField(label=_("Also runs on"))

    departure = forms.TimeField(label=_("Departure"), required=False, widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    arrival = forms.TimeField(label=_("Arrival"), required=False, widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    yard = forms.ChoiceField(label=_("Yard"), required=False)
    route = forms.ChoiceField(label=_("Route"), required=False)
    category = forms.ChoiceField(label=_("Category"))
    braking = forms.ChoiceField(
        label=_("Braking of the train"), required=False, choices=[("", _("As usual for the category")), *BRAKINGS]
    )
    speed_kmh = NumberField(label=_("Speed (km/h)"), required=False, help_text=_("Only if lower than the category's."))
    required_percent = NumberField(
        label=_("Required percentage (%)"), required=False, help_text=_("Only if one is stated for this train's path.")
    )

    def __init__(self, data: QueryDict | None, plan: Plan, record: PlanRecord, day: datetime.date, scope: str) -> None:
        """`record` is the plan's own, or the plan with a remedy applied."""
        self.plan, self.record = plan, record
        category = f"{record.rulebook}/{record.category}"
        initial = {name: getattr(record, name) for name in (*_HEADING, *_CALENDAR)}
        super().__init__(data, initial={**initial, "category": category, "day": day, "since": day, "scope": scope})
        if plan.one_day:
            for name in ("scope", "day", "since", "until", *_CALENDAR):
                del self.fields[name]
        own_yard = {record.yard: record.yard} if record.yard else {}
        offer(self, "yard", [("", "—"), *(own_yard | dict(Yard.objects.values_list("code", "name"))).items()])
        routes = dict(Route.objects.values_list("code", "name"))
        present = routes.pop(record.route, record.route) if isinstance(record.route, str) else plan.route_name
        offer(self, "route", [("", present), *routes.items()])
        categories = category_choices(max(day, timezone.localdate()), category)
        is_offered = any(value == category for _book, options in categories for value, _label in options)
        offer(self, "category", categories if is_offered else [(category, category), *categories])
        speller = Speller()
        blank = [None] * min(BLANK_ROWS, MOST_VEHICLES - len(record.vehicles))
        self.rows = [VehicleRow(data, index, each, speller) for index, each in enumerate([*record.vehicles, *blank])]

    @property
    def calendar(self) -> list[forms.BoundField]:
        return [self[name] for name in _CALENDAR if name in self.fields]

    @property
    def heading(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_HEADING[:3], "route", "category", *_HEADING[3:])]

    @property
    def has_errors(self) -> bool:
        return bool(self.errors) or any(row.errors for row in self.rows)

    def clean(self) -> None:
        data, self.period = self.cleaned_data, ALWAYS
        if data.get("scope") == "period":
            self.period = period_between(self, data.get("since"), data.get("until"))
        elif data.get("scope") == "day" and data.get("day"):
            self.period = Period(data["day"], data["day"])
        elif data.get("scope") == "day" and "day" not in self.errors:
            self.add_error("day", _("Which day?"))

    def changed(self) -> PlanRecord:
        """Of a form with no errors. It raises the faults of the plan as a whole: give them to `show`."""
        data = self.cleaned_data
        typed = {name: data[name] for name in (*_HEADING, *(_CALENDAR if data.get("scope") == "whole" else ()))}
        typed["rulebook"], _slash, typed["category"] = data["category"].partition("/")
        typed["vehicles"] = [row.entry(self.rows) for row in self._filled_rows()]
        if data["route"]:
            # Borders count the sections of the route that they were stated for.
            typed |= {"route": data["route"], "borders": []}
        whole = self.record.as_data() | typed
        return validate(PlanRecord, {key: value for key, value in whole.items() if value not in ("", None)})

    def _filled_rows(self) -> list[VehicleRow]:
        return sorted((row for row in self.rows if row.cleaned_data["name"]), key=lambda row: row.place)

    def show(self, error: InputError) -> None:
        rows = self._filled_rows()
        for fault in error.faults:
            if found := _IN_A_VEHICLE.fullmatch(str(fault.path)):
                rows[int(found[1])].add_error(found[2] if found[2] in SETTINGS else "name", str(fault.message))
            else:
                add_faults(self, InputError([fault]), {"rulebook": "category"})
