"""A test train on a page: one of the yard's trains or a train document, and what is expected of it."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bulletin.books.cases import Case
from bulletin.books.forms import uploaded
from bulletin.trains import journeys
from bulletin.trains.models import Train
from bulletin.web.figures import day
from bulletin.web.forms import NumberField
from regles.engine import Book, TrainDocument
from regles.engine.codes import Code
from regles.engine.document import MOST_BYTES
from regles.engine.reading import too_large
from regles.engine.result import CALCULATED_VERDICTS
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal
from vehicles.reading.validation import read_json, validate

MOST_OFFERED = 200
_EXPECTED = ("verdict", "speed_kmh", "braked_t", "required_t", "codes")


class CaseForm(forms.Form):
    def __init__(self, book: Book, kept: Case | None, data: Any = None, files: Any = None) -> None:
        initial = {"name": kept.name, "category": kept.train.category, **kept.expect.as_data()} if kept else None
        super().__init__(data, files, initial=initial)
        self.kept, self.book_id = kept, book.id
        trains = Train.objects.select_related("yard").defer("vehicles", "sections").order_by("-changed_at")
        offered = [(each.pk, f"{each} · {day(each.date)} · {each.yard}") for each in trains[:MOST_OFFERED]]
        self.fields = {
            "name": forms.CharField(label=_("What this train proves"), max_length=120),
            "yard_train": forms.ChoiceField(
                label=_("A train composed in a yard"),
                choices=[("", _("Keep the train") if kept else "—"), *offered],
                required=False,
                help_text=_("It is copied as it stands at departure."),
            ),
            "category": forms.ChoiceField(
                label=_("Category"),
                choices=[("", _("That of the train")), *((name, name) for name in book.categories)],
                required=False,
            ),
            "file": forms.FileField(label=_("Or a train document, in JSON"), required=False),
            "verdict": forms.ChoiceField(
                label=_("Verdict"),
                choices=[("", "—"), *((key, str(text)) for key, text in CALCULATED_VERDICTS.items())],
            ),
            "speed_kmh": NumberField(label=_("Speed (km/h)"), required=False),
            "braked_t": NumberField(label=_("Braked weight (t)"), required=False),
            "required_t": NumberField(label=_("Braked weight needed (t)"), required=False),
            "codes": forms.MultipleChoiceField(
                label=_("Findings that must be there"),
                choices=[(code.value, str(code.heading)) for code in Code],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            ),
        }

    def case(self) -> Case:
        typed, train = self.cleaned_data, self._train()
        train["category"] = typed["category"] or train["category"]
        expect = {name: typed[name] for name in _EXPECTED}
        return validate(Case, {"name": typed["name"], "train": train, "expect": expect})

    def _train(self) -> dict[str, Any]:
        chosen, file = self.cleaned_data["yard_train"], self.cleaned_data["file"]
        if self.kept and not (chosen or file):
            return self.kept.train.as_data()
        if bool(chosen) == bool(file):
            raise refusal(Message("Choose either a train or a file."), "yard_train")
        if file:
            if len(content := uploaded(file, MOST_BYTES)) > MOST_BYTES:
                raise too_large()
            return read_json(TrainDocument, content).as_data()
        for journey in journeys.judge_many(list(Train.objects.filter(pk=chosen))):
            if journey.faults:
                raise InputError(journey.faults)
            if journey.legs:
                under_this_book = [leg for leg in journey.legs if leg.train.book.id == self.book_id]
                return (under_this_book or journey.legs)[0].train.as_document()
        raise refusal(Message("This train has no vehicle yet."), "yard_train")
