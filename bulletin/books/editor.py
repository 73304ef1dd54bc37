"""The form for one part of a draft, built from its outline."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Any, get_args, get_origin

import orjson
from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext as _

from bulletin.books.citing import CITATION_KEYS, OWN_RULE, citation_of
from bulletin.books.forms import SeriesField, citation_fields
from bulletin.books.outline import Entry, Steps, cited_in, field_type, in_words, options, trail, word
from bulletin.web.forms import NumberField
from regles.engine import Book
from regles.engine.book import SWITCHED_PARTS
from regles.engine.figures import Wording
from vehicles.i18n import LANGUAGES, Message
from vehicles.reading.exact_json import child_path
from vehicles.reading.faults import InputError

NEW = "+"
_NAMES_A_CATEGORY = ("falls_back_to", "under_tables")


@dataclass
class Row:
    entry: Entry
    label: str
    nested: bool
    inputs: list[forms.BoundField]
    citing: list[forms.BoundField]
    cited: Message | None

    @property
    def has_citing_errors(self) -> bool:
        return any(field.errors for field in self.citing)


class PartForm(forms.Form):
    """An empty optional value is left out of the book, and each list ends with an empty item to add one."""

    def __init__(self, book: Book, part: Entry, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(data)
        self.book, self.part = book, part
        self.rows: list[Row] = []
        self._fields_by_path: dict[str, str] = {}
        self._add_rows(part, ())
        self.cites = any(row.entry.is_cited for row in self.rows)
        if self.cites:
            self.fields.update(citation_fields(book, OWN_RULE))

    @property
    def shown(self) -> str:
        """What the page holds before anything is typed. It comes back, to tell what was."""
        return orjson.dumps(self._untouched()).decode()

    def merged(self, posted: Mapping[str, Any]) -> "PartForm":
        """This part as it is now, with only what was typed over an older state of it."""
        shown = {}
        with suppress(ValueError, TypeError):
            shown = dict(orjson.loads(posted.get("shown", "")))
        data = {
            name: now if posted.get(name, "") == shown.get(name, "") else posted.get(name, "")
            for name, now in self._untouched().items()
        }
        return PartForm(self.book, self.part, data)

    def values(self) -> dict[Steps, Any]:
        """For `changes.set_values`, once the form is valid."""
        if self.part.kind == "named" or self.part.key in SWITCHED_PARTS:
            return {self.part.steps: self._read(self.part, self.part.steps)}
        return {child.steps: self._read(child, child.steps) for child in self.part.children}

    def show(self, error: InputError) -> None:
        """Put each fault at its field, or else above the form with its place in words."""
        for fault in error.faults:
            path = str(fault.path)
            if name := self._fields_by_path.get(path) or self._fields_by_path.get(path.rpartition(".")[0]):
                self.add_error(name, str(fault.message))
            else:
                self.add_error(None, str(in_words(self.book, fault)))

    def _untouched(self) -> dict[str, str]:
        values = {name: field.prepare_value(field.initial) for name, field in self.fields.items()}
        return {
            name: "" if value is None or value is False else "on" if value is True else str(value)
            for name, value in values.items()
        }

    def _children(self, entry: Entry) -> list[Entry]:
        if entry.kind == "list":
            return [*entry.children, entry.blank_item()]
        if entry.kind == "named":
            return [*entry.children, Entry((*entry.steps, NEW), Message("New source"), Wording, None, True, "wording")]
        return entry.children

    def _add_rows(self, parent: Entry, above: tuple[Message | str, ...]) -> None:
        for entry in self._children(parent):
            if entry.kind == "list":
                self._add_rows(entry, above)
                continue
            label, is_cited = str(trail(*above, entry.title)), entry.is_cited and entry.value is not None
            inputs = self._inputs(entry)
            citing = citation_fields(self.book, entry.value, f"{entry.key}.") if is_cited else {}
            self.fields.update(inputs | citing)
            for rank, field in enumerate(inputs.values() if entry.kind != "wording" else (), start=1):
                field.widget.attrs["aria-label"] = f"{label} ({rank})" if len(inputs) > 1 else label
            typed_in, cited_by = ([self[name] for name in names] for names in (inputs, citing))
            cited = cited_in(self.book, entry.value) if is_cited else None
            self.rows.append(Row(entry, label, bool(above), typed_in, cited_by, cited))
            self._add_rows(entry, (*above, entry.title))

    def _inputs(self, entry: Entry) -> dict[str, forms.Field]:
        key, value = entry.key, entry.value
        if entry.kind == "figure":
            return {key: _input(field_type(entry.type, "value"), value.value if value else None)}
        if entry.kind == "rule" and entry.optional:
            return {key: _input(bool, value is not None)}
        if entry.kind == "wording":
            return {
                f"{key}.{language}": forms.CharField(
                    label=label,
                    required=False,
                    initial=value.render(language) if value else "",
                    widget=forms.Textarea({"rows": 6 if key == "about" else 1, "lang": language}),
                )
                for language, label in zip(LANGUAGES, (_("In French"), _("In English")), strict=True)
            }
        if entry.kind == "choices":
            item, chosen = get_args(entry.type)[0], [*(value or ()), *[None] * len(options(get_args(entry.type)[0]))]
            return {f"{key}[{rank}]": _input(item, chosen[rank]) for rank in range(len(options(item)))}
        if entry.steps[-1] in _NAMES_A_CATEGORY:
            names = getattr(self.book, str(entry.steps[0])).categories
            return {key: _select([name for name in names if name not in entry.steps], value)}
        return {key: _input(entry.type, value)} if entry.kind == "plain" else {}

    def _read(self, entry: Entry, steps: Steps) -> Any:
        """The data for an entry that will stand at `steps`, or None where it was left empty."""
        if entry.is_heading:
            return self._read_children(entry, steps)
        names = list(self._inputs(entry))
        typed = [self.cleaned_data[name] for name in names]
        path = reduce(child_path, steps, "")
        self._fields_by_path |= {
            path + name.removeprefix(entry.key): name for name in self.fields if _under(name, entry)
        }
        if names:
            self._fields_by_path[path] = names[0]
        filled = [value for value in typed if value is not None and value != ""]
        if entry.kind == "rule":
            return self._citation(entry, changed=False) if all(typed) else None
        if not filled:
            return None
        if entry.kind == "figure":
            changed = entry.value is None or entry.value.value != typed[0]
            return {"value": typed[0], "unit": entry.unit, **self._citation(entry, changed)}
        if entry.kind == "wording":
            return {
                language: " ".join((text or filled[0]).splitlines())
                for language, text in zip(LANGUAGES, typed, strict=True)
            }
        return list(dict.fromkeys(filled)) if entry.kind == "choices" else typed[0]

    def _read_children(self, entry: Entry, steps: Steps) -> Any:
        if entry.kind == "list":
            items: list[Any] = []
            for child in self._children(entry):
                fields_by_path = dict(self._fields_by_path)
                if (item := self._read(child, (*steps, len(items)))) is None:
                    self._fields_by_path = fields_by_path
                else:
                    items.append(item)
            return items
        read = {str(child.steps[-1]): self._read(child, (*steps, child.steps[-1])) for child in self._children(entry)}
        data = {name: value for name, value in read.items() if value is not None}
        if added := data.pop(NEW, None):
            data[_free_key(added["fr"], read)] = added
        typed_in = any(data.get(str(child.steps[-1])) for child in entry.children if _takes_input(child))
        return data if typed_in or not entry.optional else None

    def _citation(self, entry: Entry, changed: bool) -> dict[str, Any]:
        """A changed figure takes the source given for the whole form, unless it was given its own."""
        if entry.value is not None:
            own = self._typed_citation(f"{entry.key}.")
            if not changed or own != citation_of(entry.value).as_data():
                return own
        return self._typed_citation("")

    def _typed_citation(self, prefix: str) -> dict[str, Any]:
        return {key: value for key in CITATION_KEYS if (value := self.cleaned_data[prefix + key])}


def _takes_input(entry: Entry) -> bool:
    """A rule that can't be left out has no box."""
    return entry.kind != "rule" or entry.optional


def _under(name: str, entry: Entry) -> bool:
    return name.startswith(f"{entry.key}.")


def _free_key(text: str, taken: Mapping[str, object]) -> str:
    stem = slugify(text)[:30].strip("-") or "source"
    return next(key for rank in range(len(taken) + 1) if (key := f"{stem}-{rank + 1}" if rank else stem) not in taken)


def _select(choices: list[str], value: object) -> forms.Field:
    return forms.ChoiceField(
        choices=[("", "—"), *((choice, str(word(choice))) for choice in choices)], required=False, initial=value
    )


def _input(annotation: Any, value: object) -> forms.Field:
    if choices := options(annotation):
        return _select(list(choices), value)
    if get_origin(annotation) is list:
        return SeriesField(are_numbers=get_args(get_args(annotation)[0])[0] is not str, initial=value)
    if annotation is bool:
        return forms.BooleanField(required=False, initial=value)
    if annotation is str:
        return forms.CharField(required=False, initial=value)
    return NumberField(required=False, initial=value)
