"""What the pages that edit a vehicle, a type, a section or a route have in common."""

import re
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bulletin.journal.models import Entry
from bulletin.journal.recording import history
from bulletin.journal.upserts import Table
from bulletin.records.revisions import newly_created, revision, unchanged_since
from bulletin.web.conflicts import ConflictError, StaleError
from bulletin.web.forms import add_faults
from vehicles.reading.faults import InputError

HISTORY_PAGE = 15
MOST_MISSED = 20
_REVISION = re.compile(r"[0-9]{1,18}")


class EditForm(forms.Form):
    """A refused form keeps what was typed. After a conflict it lists what was missed, and may be sent again."""

    use_required_attribute = False
    fault_fields: dict[str, str] = {}
    status = HTTPStatus.UNPROCESSABLE_ENTITY
    missed: QuerySet[Entry] | None = None

    def __init__(self, request: HttpRequest, initial: dict[str, Any] | None = None, revision: int = 0) -> None:
        """`revision` is that of the stored row; a form that comes back keeps the one that it was drawn from."""
        data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
        super().__init__(data, files, initial=initial)
        sent = request.POST.get("revision", "")
        self.revision = (int(sent) if _REVISION.fullmatch(sent) else 0) if self.is_bound else revision

    def keep(self, name: str) -> None:
        """Show a field that can't be changed, to the letter as it is stored."""
        self.fields[name] = forms.CharField(
            label=self.fields[name].label, help_text=_("It can't be changed."), disabled=True, strip=False
        )

    def attempt(self, save: Callable[[], object]) -> bool:
        """Whether the form is valid and `save` went through."""
        if not self.is_valid():
            return False
        try:
            save()
        except InputError as error:
            add_faults(self, error, self.fault_fields)
        except ConflictError as error:
            self.add_error(None, str(error.message))
            self.status = HTTPStatus.CONFLICT
        return not self.errors

    def create(self, table: Table, key: str, save: Callable[[], object]) -> None:
        with newly_created(table, key):
            save()

    def amend(self, table: Table, key: str, save: Callable[[], object]) -> None:
        try:
            with unchanged_since(table, key, self.revision):
                save()
        except StaleError:
            seen, self.revision = self.revision, revision(table, key)
            self.missed = history(table.kind, key).filter(pk__gt=seen, pk__lte=self.revision)[:MOST_MISSED]
            raise


def form_page(request: HttpRequest, template: str, form: EditForm, **context: object) -> HttpResponse:
    return render(request, template, {"form": form, **context}, status=form.status if form.is_bound else HTTPStatus.OK)


def saved(request: HttpRequest, view: str, *arguments: object) -> HttpResponse:
    messages.success(request, _("Saved."))
    return redirect(view, *arguments)


def removed(request: HttpRequest, remove: Callable[[], object], then: str, otherwise: str, key: str) -> HttpResponse:
    """Go on to `then`, a view or an address; or back to `otherwise`, with the reason why the thing stays."""
    try:
        remove()
    except ConflictError as error:
        messages.error(request, str(error.message))
        return redirect(otherwise, key)
    messages.success(request, _("Removed."))
    return redirect(then)
