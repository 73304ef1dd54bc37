"""The question that the first start and a first publication ask: which books clear trains?"""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bulletin.accounts.models import User
from bulletin.books import retiring
from bulletin.books.outline import Worded
from regles.engine import Book

KEEP, RETIRE = "keep", "retire"


class ClearingForm(forms.Form):
    """It only retires, so an old page can bring nothing back. A book with no answer goes on clearing trains."""

    def __init__(self, books: Sequence[Book], data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data, prefix="clearing")
        for book in books:
            self.fields[book.id] = forms.ChoiceField(
                label=f"{Worded(book.title)} · {book.label}",
                choices=[(KEEP, _("Clears trains")), (RETIRE, _("Retire it"))],
                initial=KEEP,
                required=False,
                widget=forms.RadioSelect,
            )

    @property
    def is_answered(self) -> bool:
        return any(self.cleaned_data.values())

    @property
    def to_retire(self) -> list[str]:
        return [book_id for book_id, answer in self.cleaned_data.items() if answer == RETIRE]

    def apply(self, user: User | None) -> None:
        for book_id in self.to_retire:
            retiring.retire(user, book_id)
