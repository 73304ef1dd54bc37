"""The forms around a draft. That for its figures is in `editor`."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletin.books.citing import OWN_RULE, OWN_SOURCE, OWN_WORDING
from bulletin.books.grids import Placed, TableKind
from bulletin.books.outline import Worded
from bulletin.books.table_files import LIMITS, MODELS, read_table, section_codes
from bulletin.books.toml_files import from_toml
from bulletin.web.forms import DateInput, NumberField
from regles.engine import Book
from regles.engine.figures import BASES, Citation, Wording
from regles.rulebooks import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

BRAKINGS = ("G", "P", "LL")


class SeriesField(forms.Field):
    """Several figures or codes in one box, with spaces between. It gives None where there are none."""

    widget = forms.Textarea({"rows": 2, "class": "series"})

    def __init__(self, *, are_numbers: bool, initial: object) -> None:
        super().__init__(required=False, initial=initial)
        self._item = NumberField() if are_numbers else forms.CharField()

    def prepare_value(self, value: Any) -> Any:
        return " ".join(str(self._item.prepare_value(each)) for each in value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[object] | None:
        words = str(value or "").replace(";", " ").replace("·", " ").split()
        return [self._item.to_python(word.rstrip(",")) for word in words] or None


def citation_fields(book: Book, citation: Citation, prefix: str = "") -> dict[str, forms.Field]:
    sources = {OWN_SOURCE: Wording(**OWN_WORDING), **book.sources}
    return {
        f"{prefix}source": forms.ChoiceField(
            label=_("Source"),
            choices=[(key, str(Worded(text))) for key, text in sources.items()],
            initial=citation.source,
        ),
        f"{prefix}at": forms.CharField(label=_("Article or page"), required=False, max_length=120, initial=citation.at),
        f"{prefix}basis": forms.ChoiceField(
            label=_("Basis"), choices=[(key, str(text)) for key, text in BASES.items()], initial=citation.basis
        ),
    }


def uploaded(file: UploadedFile, most_bytes: int) -> bytes:
    """Enough for the reader to see that it is too large."""
    return bytes(file.read(most_bytes + 1))


class CopyForm(forms.Form):
    id = forms.RegexField(
        r"\A[a-z0-9][a-z0-9-]*\Z",
        label=gettext_lazy("Code of the rule book"),
        max_length=40,
        help_text=gettext_lazy(
            "Keep it to prepare the next version, which every train under this book will follow. "
            "Change it to start a separate book."
        ),
        error_messages={"invalid": gettext_lazy("Use small letters, digits and hyphens.")},
    )


class TomlForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Rule book in TOML"), widget=forms.FileInput({"accept": ".toml"}))

    def book(self) -> Book:
        return from_toml(uploaded(self.cleaned_data["file"], MOST_BYTES))


class CategoryForm(forms.Form):
    def __init__(self, book: Book, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data)
        self.fields["name"] = forms.RegexField(
            r"\A[A-Za-z0-9][A-Za-z0-9_+-]*\Z",
            label=_("Code of the new category"),
            max_length=40,
            strip=True,
            error_messages={"invalid": _("Use letters and digits with no space, as V160.")},
        )
        self.fields["like"] = forms.ChoiceField(
            label=_("Start from the figures of"), choices=[(name, name) for name in book.categories]
        )


class TableForm(forms.Form):
    """Asks only what this kind of table can state."""

    def __init__(self, book: Book, kind: TableKind, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files)
        self.kind = kind
        by_weight = book.forfait_categories
        about: dict[str, forms.Field] = {
            "name": forms.CharField(label=_("Name of the table"), max_length=120),
            "regime": forms.ChoiceField(
                label=_("Braking"), choices=[("", _("Any")), *zip(BRAKINGS, BRAKINGS, strict=True)], required=False
            ),
            "stopping_distance_m": NumberField(
                label=_("Stopping distance (m)"),
                required=False,
                help_text=_("Left empty, the table serves any section, however short its distance."),
            ),
            "category": forms.ChoiceField(label=_("Category"), choices=zip(by_weight, by_weight, strict=True)),
            "sections": forms.CharField(
                label=_("Sections"),
                required=False,
                help_text=_("Their codes, with commas between; each direction has its own. Empty: the whole network."),
            ),
        }
        self.about = [name for name in about if name in MODELS[kind].model_fields]
        self.fields.update({name: about[name] for name in self.about})
        if kind == "length":
            self.fields["series"] = forms.CharField(
                label=_("Series"), required=False, max_length=120, help_text=_("Only where the sheet holds several.")
            )
        self.fields["file"] = forms.FileField(label=_("Spreadsheet, in CSV or XLSX"), required=False)
        self.fields["pasted"] = forms.CharField(
            label=_("Or paste its cells"), required=False, strip=False, widget=forms.Textarea({"rows": 4})
        )
        self.fields.update(citation_fields(book, OWN_RULE))

    def table(self) -> Placed:
        typed = self.cleaned_data
        if bool(typed["file"]) == bool(typed["pasted"].strip()):
            raise refusal(Message("Give either a file or pasted cells."), "file")
        about = {name: typed[name] for name in (*self.about, *Citation.model_fields) if typed[name] not in (None, "")}
        if "sections" in about:
            about["sections"] = section_codes(about["sections"])
        content = uploaded(typed["file"], LIMITS.most_bytes) if typed["file"] else typed["pasted"]
        return read_table(self.kind, content, about, typed.get("series") or None)


class PublishForm(forms.Form):
    in_force_from = forms.DateField(
        label=gettext_lazy("In force from"),
        widget=DateInput(),
        initial=timezone.localdate,
        help_text=gettext_lazy("For the trains that leave on that day or later."),
    )
    note = forms.CharField(label=gettext_lazy("What changes, and why"), required=False, max_length=1000)
    accepted_remarks = forms.CharField(required=False)
