"""The pages of any book, published or not."""

from itertools import groupby
from typing import cast, get_args

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from bulletin.accounts.access import SignedInRequest
from bulletin.books import changes, downloads, publishing
from bulletin.books.grids import TABLE_KINDS, TableKind, tables_of
from bulletin.books.order import flagged_grid, table_remarks
from bulletin.books.outline import parts, source_of
from bulletin.books.subjects import Subject, all_subjects, subject_at
from bulletin.books.views import gains
from bulletin.books.views.shared import page
from bulletin.formats.sheets import Format
from bulletin.journal.recording import history
from bulletin.web.downloads import attachment
from regles.engine import Book
from regles.engine.codes import Code
from regles.engine.figures import BASES
from vehicles.reading.exact_json import dumps

MOST_HISTORY = 100


@require_safe
def books(request: HttpRequest) -> HttpResponse:
    subjects = sorted(all_subjects(), key=lambda subject: subject.held.book_id)
    shelves = [list(shelf) for _, shelf in groupby(subjects, lambda subject: subject.held.book_id)]
    for shelf in shelves:
        shelf.sort(key=lambda subject: ("in-force", "scheduled", "draft", "replaced").index(subject.standing))
    return render(request, "books/list.html", {"shelves": shelves})


@require_safe
def rules(request: HttpRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    changed = {each.key for each in subject.differences} if subject.draft else set()
    readable = _readable(subject.book, with_empty_parts=bool(subject.draft))
    return page(request, "rules", subject, parts=readable, bases=BASES, changed=changed)


@require_safe
def tables(request: HttpRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    shown = [(placed, len(table_remarks(placed))) for placed in tables_of(subject.book)]
    kinds = {kind: title for kind, title in TABLE_KINDS.items() if kind in subject.book.table_kinds}
    return page(request, "tables", subject, tables=shown, kinds=kinds)


@require_safe
def table(request: HttpRequest, ref: str, key: str) -> HttpResponse:
    subject = subject_at(ref)
    placed = subject.table(key)
    shown = {"grid": flagged_grid(placed), "remarks": table_remarks(placed), "placed": placed}
    cited = {"source": source_of(subject.book, placed.table), "basis": BASES[placed.table.basis]}
    return page(request, "table", subject, 200, **shown, **cited)


@require_safe
def cases(request: HttpRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    titles = {code.value: code.heading for code in Code}
    return page(request, "cases", subject, outcomes=subject.outcomes, titles=titles)


@require_http_methods(["GET", "HEAD", "POST"])
def differences(request: SignedInRequest, ref: str) -> HttpResponseBase:
    if request.method == "POST":
        return gains.take(request, ref)
    subject = subject_at(ref)
    return page(request, "differences", subject, differences=subject.differences, entries=_history(subject))


@require_safe
def baremes(request: HttpRequest, ref: str) -> HttpResponse:
    subject = subject_at(ref)
    grids, today = subject.baremes(), timezone.localdate()
    return page(request, "baremes", subject, grids=grids, parts=_readable(subject.book), bases=BASES, today=today)


@require_safe
def toml(request: HttpRequest, ref: str) -> HttpResponse:
    return downloads.book_file(subject_at(ref))


@require_safe
def table_file(request: HttpRequest, ref: str, key: str, format: str) -> HttpResponse:
    return downloads.table_file(subject_at(ref), key, _format(format))


@require_safe
def template_file(request: HttpRequest, kind: str, format: str) -> HttpResponse:
    return downloads.template_file(table_kind(kind), _format(format))


@require_safe
def case_file(request: HttpRequest, ref: str, key: str) -> HttpResponse:
    train = subject_at(ref).case(key).train
    return attachment(dumps(train.as_data(), indent=True), "application/json", f"train-{key}.json")


def table_kind(kind: str) -> TableKind:
    if kind not in TABLE_KINDS:
        raise Http404
    return kind


def _format(format: str) -> Format:
    if format not in get_args(Format):
        raise Http404
    return cast(Format, format)


def _history(subject: Subject) -> object:
    if subject.draft:
        return history(changes.JOURNAL_KIND, subject.draft.pk)[:MOST_HISTORY]
    return history(publishing.JOURNAL_KIND, subject.book.id)[:MOST_HISTORY]


def _readable(book: Book, with_empty_parts: bool = False) -> list[dict[str, object]]:
    return [
        {
            "part": part,
            "rows": [
                (entry, bool(titles), source_of(book, entry.value) if entry.is_cited else None)
                for titles, entry in part.walk()
                if entry.kind != "list"
            ],
        }
        for part in parts(book)
        if with_empty_parts or part.value is not None
    ]
