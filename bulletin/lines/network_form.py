"""The form of a network."""

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.lines.networks import known_books
from bulletin.lines.records import NetworkRecord
from bulletin.records.editing import EditForm
from regles.engine.figures import Worded
from regles.models import RailNetwork
from vehicles.reading.validation import validate


class NetworkForm(EditForm):
    code = forms.CharField(label=_("Code"), max_length=40, help_text=_("Short, as it stands in spreadsheets."))
    name = forms.CharField(label=_("Name"), max_length=120)
    fault_fields = {"entering.rulebook": "entering", "entering.category": "entering"}

    def __init__(self, request: HttpRequest, network: RailNetwork | None = None, revision: int = 0) -> None:
        initial = None
        if network:
            entering = f"{network.entry_rulebook}/{network.entry_category}" if network.entry_rulebook else ""
            initial = {"code": network.code, "name": network.name, "books": network.books, "entering": entering}
        super().__init__(request, initial, revision)
        books = known_books().values()
        self.fields["books"] = forms.MultipleChoiceField(
            label=_("Rule books that may judge on it"),
            choices=[(book.id, f"{Worded(book.title)} · {book.label}") for book in books],
            widget=forms.CheckboxSelectMultiple,
        )
        categories = [(book.id, [(f"{book.id}/{name}", name) for name in book.categories]) for book in books]
        self.fields["entering"] = forms.ChoiceField(
            label=_("Category of a train that enters"),
            choices=[("", _("Ask for each train, if there is a choice")), *categories],
            required=False,
            help_text=_("For a train that comes from another network, under a book that may not judge here."),
        )
        if network:
            self.keep("code")

    def record(self) -> NetworkRecord:
        rulebook, _slash, category = self.cleaned_data["entering"].partition("/")
        entering = {"rulebook": rulebook, "category": category} if rulebook else None
        return validate(NetworkRecord, {**self.cleaned_data, "entering": entering})
