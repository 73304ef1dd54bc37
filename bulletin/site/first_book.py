"""The first start's question: which book to begin from? The answer makes the site's first network."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _

from bulletin.accounts.models import User
from bulletin.lines.networks import save_network
from bulletin.lines.records import NetworkRecord
from regles.engine import Book
from regles.engine.figures import Worded
from regles.models import RailNetwork
from vehicles.i18n import Message

FIRST_NETWORK = "main"
# No book's id holds an underscore.
LATER = "_later"

_FIT_FOR = {
    "official": Message("Its figures are those of an official text. Add what that text leaves to the operator."),
    "indicative": Message("Its figures are unofficial. Check a copy against your own rules before running trains."),
    "historical": Message("For study and for heritage stock, and not for running trains today."),
}


def _label(book: Book) -> str:
    fit_for = _FIT_FOR.get(book.status, "")
    return format_html('<span class="explained"><b>{} · {}</b> {}</span>', Worded(book.title), book.id, fit_for)


class FirstBookForm(forms.Form):
    """With no answer, sections have no network, and any book may judge on them."""

    def __init__(self, books: Sequence[Book], data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data)
        self._books = {book.id: book for book in books}
        choices = [(book.id, _label(book)) for book in books]
        if not RailNetwork.objects.exists():
            self.fields["first_book"] = forms.ChoiceField(
                label=_("Which rule book do you begin from?"),
                choices=[*choices, (LATER, _("I'll choose later"))],
                required=False,
                widget=forms.RadioSelect,
                help_text=_("Your sections will be judged by it, and ask only what it needs. Change it under Lines."),
            )

    @property
    def book(self) -> Book | None:
        return self._books.get(self.cleaned_data.get("first_book", ""))

    def apply(self, user: User) -> None:
        if self.book:
            save_network(user, NetworkRecord(code=FIRST_NETWORK, name=_("Main network"), books=[self.book.id]))
