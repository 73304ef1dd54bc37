"""Rule books by REST. Every change to a draft must name, with If-Match, the revision that it was made on."""

from urllib.parse import urlencode

from django.http import HttpResponse
from django.urls import include, path
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.etags import seen_revision, tagged
from bulletin.api.json import body_of
from bulletin.api.lists import Paging, page_of, paged
from bulletin.books import changes, downloads, impact, publishing, schemas
from bulletin.books.cases import Case, outcome_of
from bulletin.books.clearing_api import Clearing, ClearingOfCategory
from bulletin.books.grids import tables_of
from bulletin.books.subjects import Subject, all_subjects, subject_at
from bulletin.books.table_files import LIMITS, read_table, section_codes
from bulletin.books.toml_files import from_toml
from bulletin.formats.sheets import MEDIA_TYPES
from bulletin.web.conflicts import ConflictError, StaleError
from regles.engine import Book
from regles.models import Draft
from regles.rulebooks import MOST_BYTES
from vehicles.i18n import Message
from vehicles.reading.validation import read_json

SHEETS = [media_type.partition(";")[0] for media_type in MEDIA_TYPES.values()]


def _answer(held: Subject | Draft, status: int = 200) -> Response:
    subject = held if isinstance(held, Subject) else Subject(held)
    return tagged(schemas.whole(subject), status, subject.draft.revision if subject.draft else subject.ref)


def _as_seen(request: Call, subject: Subject) -> Draft:
    draft, seen = subject.editable(), seen_revision(request)
    if seen is None:
        raise StaleError(Message("Send the draft's ETag in If-Match, so that nobody's change is overwritten."))
    changes.require_revision(draft, seen)
    return draft


def _book(request: Call) -> Book:
    sent = body_of(request, MOST_BYTES)
    return read_json(Book, sent) if sent.lstrip().startswith(b"{") else from_toml(sent)


class BookView(APIView):
    ability = Ability.RULES


class RuleBooks(BookView):
    @endpoint(query=schemas.RuleBookQuery, returns=page_of(schemas.RuleBookSummary))
    def get(self, request: Call, query: schemas.RuleBookQuery) -> Response:
        """List the versions and drafts of rule books."""
        found = [
            each
            for each in all_subjects()
            if query.id in (None, each.held.book_id) and query.standing in (None, each.standing)
        ]
        return paged(request, query, found, schemas.summary)

    @endpoint(
        accepts=[Book, downloads.TOML],
        most_bytes=MOST_BYTES,
        returns=schemas.RuleBook,
        status=201,
        etag=True,
        idempotent=True,
    )
    def post(self, request: Call) -> Response:
        """Start a draft from a whole book, in JSON or TOML."""
        return _answer(changes.import_book(request.user, _book(request)), 201)


class OneRuleBook(BookView):
    @endpoint(returns=schemas.RuleBook, etag=True)
    def get(self, request: Call, ref: str) -> Response:
        """Read a rule book.

        `rfn` is the version in force today, `rfn.v2` a version, and `draft.7` a draft.
        """
        return _answer(subject_at(ref))

    @endpoint(accepts=[Book, downloads.TOML], most_bytes=MOST_BYTES, returns=schemas.RuleBook, etag=True, errors=[409])
    def put(self, request: Call, ref: str) -> Response:
        """Replace a draft's figures and tables, from JSON or TOML. If-Match is required."""
        draft = _as_seen(request, subject_at(ref))
        changes.replace_book(request.user, draft, _book(request))
        return _answer(draft)

    @endpoint(body=schemas.NewFigures, returns=schemas.RuleBook, etag=True, errors=[409])
    def patch(self, request: Call, ref: str, body: schemas.NewFigures) -> Response:
        """Change some of a draft's figures. If-Match is required."""
        draft = _as_seen(request, subject_at(ref))
        changes.set_figures(request.user, draft, body.figures, body.citation)
        return _answer(draft)

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, ref: str) -> Response:
        """Discard a draft. If-Match is required."""
        changes.discard(request.user, _as_seen(request, subject_at(ref)))
        return Response(status=204)


class Copy(BookView):
    @endpoint(body=schemas.NewDraft, returns=schemas.RuleBook, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, ref: str, body: schemas.NewDraft) -> Response:
        """Copy a version to a draft."""
        if (edition := subject_at(ref).edition) is None:
            raise ConflictError(Message("This is already a draft."))
        return _answer(changes.copy_book(request.user, edition.book_id, edition.version, body.id), 201)


class Toml(BookView):
    @endpoint(returns=downloads.TOML)
    def get(self, request: Call, ref: str) -> HttpResponse:
        """Export a rule book as TOML."""
        return downloads.book_file(subject_at(ref))


class Differences(BookView):
    @endpoint(returns=schemas.BookDifferences)
    def get(self, request: Call, ref: str) -> Response:
        """List what a draft or a version changes."""
        subject = subject_at(ref)
        other = subject.compared_with and Subject(subject.compared_with).ref
        return Response({"compared_with": other, "differences": [*map(schemas.difference, subject.differences)]})


class Baremes(BookView):
    @endpoint(query=Paging, returns=page_of(schemas.PrintedBareme))
    def get(self, request: Call, ref: str, query: Paging) -> Response:
        """List a book's barèmes, as they are printed."""
        return paged(request, query, subject_at(ref).baremes(), schemas.bareme)


class Categories(BookView):
    @endpoint(body=schemas.NewCategory, returns=schemas.RuleBook, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, ref: str, body: schemas.NewCategory) -> Response:
        """Add a category to a draft, as a copy of another. If-Match is required."""
        draft = _as_seen(request, subject_at(ref))
        changes.add_category(request.user, draft, body.name, body.like)
        return _answer(draft)


class OneCategory(BookView):
    @endpoint(returns=schemas.RuleBook, etag=True, errors=[409])
    def delete(self, request: Call, ref: str, name: str) -> Response:
        """Remove a category from a draft. If-Match is required."""
        draft = _as_seen(request, subject_at(ref))
        changes.remove_category(request.user, draft, name)
        return _answer(draft)


class Tables(BookView):
    @endpoint(query=Paging, returns=page_of(schemas.BookTable))
    def get(self, request: Call, ref: str, query: Paging) -> Response:
        """List a book's tables, with the cells that break their order."""
        return paged(request, query, tables_of(subject_at(ref).book), schemas.table)

    @endpoint(
        query=schemas.NewTable,
        accepts=SHEETS,
        most_bytes=LIMITS.most_bytes,
        returns=schemas.BookTable,
        etag=True,
        idempotent=True,
        errors=[409],
    )
    def post(self, request: Call, ref: str, query: schemas.NewTable) -> Response:
        """Load a table into a draft from a spreadsheet. If-Match is required.

        It replaces any table that serves the same case.
        """
        draft = _as_seen(request, subject_at(ref))
        about = query.model_dump(exclude={"kind", "series"}, exclude_none=True)
        if query.sections:
            about["sections"] = section_codes(query.sections)
        placed = read_table(query.kind, body_of(request, LIMITS.most_bytes), about, query.series)
        changes.put_table(request.user, draft, placed)
        return tagged(schemas.table(placed), version=draft.revision)


class OneTable(BookView):
    @endpoint(query=schemas.SheetFormat, returns=SHEETS)
    def get(self, request: Call, ref: str, key: str, query: schemas.SheetFormat) -> HttpResponse:
        """Export a table as a spreadsheet."""
        return downloads.table_file(subject_at(ref), key, query.format)

    @endpoint(returns=schemas.RuleBook, etag=True, errors=[409])
    def delete(self, request: Call, ref: str, key: str) -> Response:
        """Remove a table from a draft. If-Match is required."""
        subject = subject_at(ref)
        changes.remove_table(request.user, _as_seen(request, subject), subject.table(key))
        return _answer(subject.editable())


def _put_case(request: Call, subject: Subject, case: Case, in_place_of: str | None) -> Response:
    draft = _as_seen(request, subject)
    changes.put_case(request.user, draft, case, in_place_of)
    return tagged(schemas.test_train(outcome_of(subject.case(case.key), subject.book)), version=draft.revision)


class TestTrains(BookView):
    @endpoint(query=Paging, returns=page_of(schemas.TestTrain))
    def get(self, request: Call, ref: str, query: Paging) -> Response:
        """Judge a book's test trains."""
        subject = subject_at(ref)
        return paged(request, query, subject.cases, lambda case: schemas.test_train(outcome_of(case, subject.book)))

    @endpoint(body=Case, returns=schemas.TestTrain, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, ref: str, body: Case) -> Response:
        """Add a test train to a draft. If-Match is required."""
        return _put_case(request, subject_at(ref), body, None)


class OneTestTrain(BookView):
    @endpoint(body=Case, returns=schemas.TestTrain, etag=True, errors=[409])
    def put(self, request: Call, ref: str, key: str, body: Case) -> Response:
        """Replace a draft's test train. If-Match is required."""
        subject = subject_at(ref)
        return _put_case(request, subject, body, subject.case(key).name)

    @endpoint(returns=schemas.RuleBook, etag=True, errors=[409])
    def delete(self, request: Call, ref: str, key: str) -> Response:
        """Remove a test train from a draft. If-Match is required."""
        subject = subject_at(ref)
        changes.remove_case(request.user, _as_seen(request, subject), subject.case(key).name)
        return _answer(subject.editable())


class Impact(BookView):
    @endpoint(query=impact.Stretch, returns=schemas.Impact, etag=True, errors=[409])
    def get(self, request: Call, ref: str, query: impact.Stretch) -> Response:
        """List the planned trains whose verdict or speed a draft would change.

        Each answer takes about a second. If the ETag differs from one to the next, the draft has changed meanwhile.
        """
        subject = subject_at(ref)
        draft = subject.editable()
        found = impact.compare(draft, subject.book, query)
        following = found.rest and request.build_absolute_uri(f"?{urlencode(found.rest.model_dump())}")
        listed = [schemas.change(each) for each in found.changes]
        return tagged({"compared": found.compared, "changes": listed, "next": following}, version=draft.revision)


class Publish(BookView):
    @endpoint(body=schemas.Publication, returns=schemas.RuleBook, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, ref: str, body: schemas.Publication) -> Response:
        """Publish a draft. If-Match is required.

        409 while a test train fails or a category falls back to a retired one, or until its remarks are accepted.
        """
        draft = _as_seen(request, subject_at(ref))
        done = publishing.publish(request.user, draft, body.in_force_from, body.note or "", body.accepted_remarks or "")
        return _answer(subject_at(f"{done.book_id}.v{done.version}"))


of_a_book = [
    path("", OneRuleBook.as_view()),
    path("copy/", Copy.as_view()),
    path("toml/", Toml.as_view()),
    path("differences/", Differences.as_view()),
    path("baremes/", Baremes.as_view()),
    path("categories/", Categories.as_view()),
    path("categories/<str:name>/", OneCategory.as_view()),
    path("tables/", Tables.as_view()),
    path("tables/<str:key>/", OneTable.as_view()),
    path("test-trains/", TestTrains.as_view()),
    path("test-trains/<str:key>/", OneTestTrain.as_view()),
    path("clearing/", Clearing.as_view()),
    path("clearing/<str:name>/", ClearingOfCategory.as_view()),
    path("impact/", Impact.as_view()),
    path("publish/", Publish.as_view()),
]
urlpatterns = [path("rulebooks/", RuleBooks.as_view()), path("rulebooks/<str:ref>/", include(of_a_book))]
