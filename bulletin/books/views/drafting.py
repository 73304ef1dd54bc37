"""Starting a draft, and changing its figures, categories and tables."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.books import changes
from bulletin.books.citing import OWN_SOURCE
from bulletin.books.differences import differences
from bulletin.books.editor import PartForm
from bulletin.books.forms import CategoryForm, CopyForm, TableForm, TomlForm
from bulletin.books.grids import HOW_TO_READ, TABLE_KINDS, tables_of
from bulletin.books.outline import Entry, parts
from bulletin.books.subjects import Subject, draft_at, subject_at
from bulletin.books.views.reading import table_kind
from bulletin.books.views.shared import as_seen, form_page, page, posted, press, submit
from bulletin.journal.recording import history
from bulletin.web.conflicts import ConflictError, StaleError
from vehicles.reading.faults import InputError

MOST_RECALLED = 5


@form_page
def copy(request: SignedInRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    if (edition := subject.edition) is None:
        raise Http404
    form = CopyForm(*posted(request), initial={"id": edition.book_id})

    def work() -> HttpResponse:
        draft = changes.copy_book(request.user, edition.book_id, edition.version, form.cleaned_data["id"])
        return redirect("books:rules", Subject(draft).ref)

    return submit(form, subject, work, lambda status: page(request, "copy", subject, status, form=form))


@form_page
def import_book(request: SignedInRequest) -> HttpResponse:
    form = TomlForm(*posted(request))

    def work() -> HttpResponse:
        return redirect("books:differences", Subject(changes.import_book(request.user, form.book())).ref)

    return submit(form, None, work, lambda status: render(request, "books/import.html", {"form": form}, status=status))


@form_page
def replace_book(request: SignedInRequest, ref: str) -> HttpResponse:
    subject, form = draft_at(ref), TomlForm(*posted(request))

    def work() -> HttpResponse:
        changes.replace_book(request.user, as_seen(request, subject), form.book())
        messages.success(request, _("The draft now holds this file."))
        return redirect("books:differences", ref)

    return submit(form, None, work, lambda status: page(request, "import", subject, status, form=form))


@form_page
def edit(request: SignedInRequest, ref: str, key: str = "") -> HttpResponse:
    subject = draft_at(ref)
    part = _part(subject, key)
    form = PartForm(subject.book, part, posted(request)[0])
    if not form.is_bound:
        return page(request, "edit", subject, form=form, part=part)
    try:
        draft = as_seen(request, subject)
        if form.is_valid():
            changes.set_values(request.user, draft, form.values())
            _tell_changes(request, subject, Subject(draft))
            return redirect("books:rules", ref)
    except InputError as error:
        form.show(error)
    except StaleError as error:
        subject = draft_at(ref)
        part = _part(subject, key)
        merged = PartForm(subject.book, part).merged(request.POST)
        entries = history(changes.JOURNAL_KIND, subject.editable().pk)[:MOST_RECALLED]
        return page(request, "edit", subject, 409, form=merged, part=part, conflict=error.message, entries=entries)
    return page(request, "edit", subject, 422, form=form, part=part)


@form_page
def add_category(request: SignedInRequest, ref: str) -> HttpResponse:
    subject = draft_at(ref)
    form = CategoryForm(subject.book, posted(request)[0])

    def work() -> HttpResponse:
        steps = changes.add_category(request.user, as_seen(request, subject), **form.cleaned_data)
        messages.success(request, _("The category is added, with copied figures. Now give it its own."))
        return redirect("books:edit", ref, ".".join(map(str, steps)))

    return submit(form, subject, work, lambda status: page(request, "add_category", subject, status, form=form))


@require_POST
@requires(Ability.RULES)
def remove_category(request: SignedInRequest, ref: str, name: str) -> HttpResponse:
    done = _("The category is removed.")
    return press(request, ref, lambda draft: changes.remove_category(request.user, draft, name), done, "books:rules")


@form_page
def load_table(request: SignedInRequest, ref: str, kind: str) -> HttpResponse:
    subject, known = draft_at(ref), table_kind(kind)
    form = TableForm(subject.book, known, *posted(request))

    def work() -> HttpResponse:
        placed = form.table()
        replaces = any(each.use == placed.use for each in tables_of(subject.book))
        changes.put_table(request.user, as_seen(request, subject), placed)
        done = _("The table replaces the one that served the same case.") if replaces else _("The table is loaded.")
        messages.success(request, done)
        return redirect("books:table", ref, placed.key)

    about = {"form": form, "kind": known, "title": TABLE_KINDS[known], "how_to_read": HOW_TO_READ[known]}
    return submit(form, subject, work, lambda status: page(request, "load_table", subject, status, **about))


@require_POST
@requires(Ability.RULES)
def remove_table(request: SignedInRequest, ref: str, key: str) -> HttpResponse:
    placed, done = draft_at(ref).table(key), _("The table is removed.")
    return press(request, ref, lambda draft: changes.remove_table(request.user, draft, placed), done, "books:tables")


@require_POST
@requires(Ability.RULES)
def discard(request: SignedInRequest, ref: str) -> HttpResponse:
    try:
        changes.discard(request.user, as_seen(request, draft_at(ref)))
    except ConflictError as error:
        messages.error(request, str(error.message))
    else:
        messages.success(request, _("The draft is discarded."))
    return redirect("books:list")


def _part(subject: Subject, key: str) -> Entry:
    for part in parts(subject.book):
        if part.key == key:
            return part
    raise Http404


def _tell_changes(request: SignedInRequest, before: Subject, after: Subject) -> None:
    found = differences(before.book, after.book)
    # The operator's source is added with the first figure that cites it, whose own line says so.
    found = [each for each in found if each.key != f"sources.{OWN_SOURCE}"] or found
    for each in found[:MOST_RECALLED]:
        source = _("It now rests on: {source}.").format(source=each.cited_after) if each.cited_after else ""
        messages.success(request, f"{each.summary}. {source}")
    if len(found) > MOST_RECALLED:
        messages.success(request, _("The other changes are under Differences."))
    if not found:
        messages.info(request, _("Nothing was changed."))
