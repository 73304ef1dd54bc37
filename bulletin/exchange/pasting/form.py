"""A list that is pasted or chosen in the composer, with the answers to what its reader asks."""

import hashlib
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.formats import lists, taf
from bulletin.formats.lists.entries import LATER, MAY_WAIT, answer_key
from bulletin.formats.lists.questions import ANSWER

LARGEST_UPLOAD = max(taf.LIMITS.most_bytes, lists.LIMITS.most_bytes)
ANSWER_PREFIX = "answer-"


class ListForm(forms.Form):
    # The page is drawn again after a refusal, and a browser can't be told to choose the file again.
    file = forms.FileField(
        label=_("Choose a file"),
        required=False,
        widget=forms.FileInput({"hx-preserve": "true"}),
        help_text=_("CSV, XLSX, XLS, ODS, PDF or TAF TSI, as you received it."),
    )
    text = forms.CharField(
        label=_("Paste a list"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "wrap": "off", "autofocus": True, "placeholder": "31 80 4850 082-7   56,5"}),
        help_text=_(
            "Cells from a spreadsheet, the text of an e-mail, or one vehicle a line: its number, then its load."
        ),
    )
    load_unit = forms.ChoiceField(
        label=_("Loads with no unit are in"), choices=[("t", _("tonnes")), ("kg", _("kilograms"))]
    )
    replace = forms.BooleanField(label=_("Replace the present list"), required=False)

    def clean(self) -> None:
        if not self.errors and bool(self.cleaned_data["text"].strip()) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError(_("Either paste a list or choose a file."))

    @cached_property
    def content(self) -> bytes | str:
        file = self.cleaned_data["file"]
        content: bytes | str = file.read(LARGEST_UPLOAD + 1) if file else self.cleaned_data["text"]
        return content

    @cached_property
    def digest(self) -> str:
        content = self.content
        return hashlib.sha256(content.encode(errors="replace") if isinstance(content, str) else content).hexdigest()

    @cached_property
    def answers(self) -> dict[str, str]:
        """Answers hold only for the content, and the tab, that they were given about."""
        sent: Any = self.data
        if sent.get("answers_for") != self.digest:
            return {}
        given = {name.removeprefix(ANSWER_PREFIX): sent[name] for name in sent if name.startswith(ANSWER_PREFIX)}
        answers = {key: value for key, value in given.items() if ANSWER.fullmatch(f"{key}={value}")}
        if "tab" in answers and answers["tab"] != sent.get("answers_for_tab"):
            return {"tab": answers["tab"]}
        return (dict.fromkeys(map(answer_key, MAY_WAIT), LATER) if sent.get("later") else {}) | answers
