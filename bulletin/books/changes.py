"""Every change to a draft.

Each function writes only if the draft is still as its caller read it, and then brings that object up to date:

    draft = copy_book(user, "rfn")
    set_figures(user, draft, {"indices.categories.MA100.percents[0].percent": 60})
"""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.books.cases import Case, read_cases, spelled_out
from bulletin.books.citing import OWN_RULE, recited, with_own_source
from bulletin.books.differences import differences
from bulletin.books.gains import with_gains
from bulletin.books.grids import ONE_TO_A_BOOK, Placed, tables_of
from bulletin.books.outline import Steps, leaves, parts
from bulletin.journal.recording import actor_name, record
from bulletin.web.conflicts import StaleError
from regles import library
from regles.engine import Book
from regles.engine.figures import Citation
from regles.models import Draft
from regles.rulebooks import ShippedSources
from regles.sources import StoredSources
from vehicles.i18n import Message
from vehicles.reading import exact_json
from vehicles.reading.faults import Fault, InputError, TooLargeError, nearest, quote, refusal
from vehicles.reading.validation import validate

JOURNAL_KIND = "draft"
# Well under what a TOML file may hold, so that an export can be imported again.
MOST_BYTES = 500_000
MOST_CASES = 100
MOST_CASE_BYTES = 4 * 1024 * 1024
MOST_LOGGED = 20


def book_of(draft: Draft) -> Book:
    return library.from_content(draft.content)


def origin_of(draft: Draft) -> library.Edition | None:
    return library.edition(draft.origin_id, draft.origin_version)


def next_version(book_id: str) -> int:
    return max((each.version for each in library.editions(book_id)), default=0) + 1


def require_revision(draft: Draft, revision: int | None) -> None:
    if revision != draft.revision:
        raise _changed_by_another(draft)


def copy_book(user: User | None, book_id: str, version: int | None = None, new_id: str | None = None) -> Draft:
    """A draft of the next version, or of a new book. By default the last version is copied, with its test trains."""
    origin = next((each for each in library.editions(book_id) if version in (None, each.version)), None)
    if origin is None:
        raise refusal(Message("There is no such rule book or version."), "book")
    if new_id and new_id != book_id and library.editions(new_id):
        raise refusal(Message("The code {code} is that of another rule book.", code=quote(new_id)), "id")
    return _create(user, {**origin.book.as_data(), "id": new_id or book_id}, origin)


def import_book(user: User | None, book: Book) -> Draft:
    """A draft of a book read from a file. A known book's draft takes the test trains of its last version."""
    return _create(user, book.as_data(), next(iter(library.editions(book.id)), None))


@transaction.atomic
def copy_with_gains(user: User | None, book_id: str) -> Draft:
    """A draft of the last version, with what the shipped book has gained."""
    draft = copy_book(user, book_id)
    take_gains(user, draft)
    return draft


def take_gains(user: User | None, draft: Draft) -> None:
    _save_book(user, draft, with_gains(book_of(draft)).as_data())


def replace_book(user: User | None, draft: Draft, book: Book) -> None:
    if book.id != draft.book_id:
        message = Message("This is the book {found}, and the draft is of {book}.", found=book.id, book=draft.book_id)
        raise refusal(message, "id")
    _save_book(user, draft, book.as_data())


def set_values(user: User | None, draft: Draft, values: Mapping[Steps, Any]) -> None:
    """Put each value at its place in the book. None takes away what is there."""
    data = book_of(draft).as_data()
    data.setdefault("tables", {})
    data.setdefault("composition", {})
    for (*above, last), value in values.items():
        holder: Any = data
        for step in above:
            holder = holder[step]
        if value is None:
            holder.pop(last, None)
        else:
            holder[last] = value
    if not data.get("composition"):
        data.pop("composition", None)
    _save_book(user, draft, with_own_source(data))


def set_figures(user: User | None, draft: Draft, figures: Mapping[str, object], citation: Citation = OWN_RULE) -> None:
    """Give new values to figures, named by their keys. Those that change then rest on `citation`."""
    known = {key: entry for key, (_, entry) in leaves(book_of(draft)).items() if entry.kind == "figure"}
    if unknown := [key for key in figures if key not in known]:
        raise InputError(
            Fault(
                quote(key),
                Message("The book has no such figure. The nearest is {key}.", key=nearest(key, known) or "—"),
            )
            for key in unknown[:MOST_LOGGED]
        )
    changed = {
        known[key].steps: {"value": value, "unit": known[key].unit, **citation.as_data()}
        for key, value in figures.items()
        if value != known[key].value.value
    }
    set_values(user, draft, changed)


def add_category(user: User | None, draft: Draft, name: str, like: str) -> Steps:
    """A copy of another category, whose figures the operator then answers for."""
    book = book_of(draft)
    if name.casefold() in map(str.casefold, book.categories):
        raise refusal(Message("The book already has the category {name}.", name=quote(name)), "name")
    steps = (*_category_steps(book, like, "like")[:-1], name)
    copy = recited(book.categories[like].as_data(), OWN_RULE) | {"title": {"fr": name, "en": name}}
    set_values(user, draft, {steps: copy})
    return steps


def remove_category(user: User | None, draft: Draft, name: str) -> None:
    set_values(user, draft, {_category_steps(book_of(draft), name, "name"): None})


def put_table(user: User | None, draft: Draft, new: Placed) -> None:
    """Add a table, in place of the one that serves the same case."""
    kept = [placed for placed in tables_of(book_of(draft)) if placed.kind == new.kind]
    by_use = {placed.use: placed for placed in [*kept, new]}
    _set_tables(user, draft, new.kind, list(by_use.values()))


def remove_table(user: User | None, draft: Draft, gone: Placed) -> None:
    kept = [placed for placed in tables_of(book_of(draft)) if placed.kind == gone.kind and placed.use != gone.use]
    _set_tables(user, draft, gone.kind, kept)


def put_case(user: User | None, draft: Draft, case: Case, in_place_of: str | None = None) -> None:
    """Add a test train, or replace the one of that name."""
    cases = list(draft.test_trains)
    names = [each["name"] for each in cases]
    if case.name in names and case.name != in_place_of:
        raise refusal(Message("Another test train has this name."), "name")
    place = names.index(in_place_of) if in_place_of in names else len(cases)
    # A train that is kept already is not set against today's register again.
    is_kept = any(each.train == case.train for each in read_cases(cases[place : place + 1]))
    cases[place : place + 1] = [spelled_out(case, book_of(draft), ShippedSources() if is_kept else StoredSources())]
    if len(cases) > MOST_CASES or len(exact_json.dumps(cases)) > MOST_CASE_BYTES:
        message = Message(
            "A draft holds at most {count} test trains, in {size} MB.", count=MOST_CASES, size=MOST_CASE_BYTES // 2**20
        )
        raise refusal(message)
    _save(user, draft, Message("test train “{name}” saved", name=case.name), test_trains=cases)


def remove_case(user: User | None, draft: Draft, name: str) -> None:
    cases = [each for each in draft.test_trains if each["name"] != name]
    _save(user, draft, Message("test train “{name}” removed", name=name), test_trains=cases)


@transaction.atomic
def discard(user: User | None, draft: Draft) -> None:
    take_away(draft)
    _log(user, draft, Message("discarded"))


def take_away(draft: Draft) -> None:
    if not Draft.objects.filter(pk=draft.pk, revision=draft.revision).delete()[0]:
        raise _overtaken(draft)


def _category_steps(book: Book, name: str, path: str) -> Steps:
    for part in parts(book):
        if part.steps[1:] == ("categories", name):
            return part.steps
    raise refusal(Message("The book has no category {name}.", name=quote(name)), path)


def _set_tables(user: User | None, draft: Draft, kind: str, tables: list[Placed]) -> None:
    data = [placed.table.as_data() for placed in tables]
    set_values(user, draft, {("tables", kind): next(iter(data), None) if kind in ONE_TO_A_BOOK else data})


def _as_draft(data: dict[str, Any]) -> tuple[Book, str]:
    """Whatever a file claims, only publishing validates a book."""
    book = validate(Book, {**data, "status": "draft", "validated_by": None})
    book = book.model_copy(update={"version": str(next_version(book.id))})
    content = library.as_content(book)
    if len(content.encode()) > MOST_BYTES:
        message = Message("With its tables, a rule book holds at most {size} kB of figures.", size=MOST_BYTES // 1000)
        raise TooLargeError([Fault("", message)])
    return book, content


@transaction.atomic
def _create(user: User | None, data: dict[str, Any], origin: library.Edition | None) -> Draft:
    book, content = _as_draft(data)
    draft = Draft(book_id=book.id, content=content, changed_by=actor_name(user))
    if origin:
        draft.origin_id, draft.origin_version = origin.book_id, origin.version
        draft.test_trains = origin.stored.test_trains if origin.stored else []
    draft.save()
    _log(user, draft, Message("started from {book}", book=origin.book.label) if origin else Message("read from a file"))
    return draft


def _save_book(user: User | None, draft: Draft, data: dict[str, Any]) -> None:
    book, content = _as_draft(data)
    if content != draft.content:
        told = [each.summary for each in differences(book_of(draft), book)]
        if len(told) > MOST_LOGGED:
            told[MOST_LOGGED:] = [Message("{count} more", count=len(told) - MOST_LOGGED)]
        _save(user, draft, Message("{value}", value=told) if told else Message("saved"), content=content)


@transaction.atomic
def _save(user: User | None, draft: Draft, what: Message, **columns: Any) -> None:
    columns |= {"revision": draft.revision + 1, "changed_by": actor_name(user), "changed_at": timezone.now()}
    if not Draft.objects.filter(pk=draft.pk, revision=draft.revision).update(**columns):
        raise _overtaken(draft)
    _log(user, draft, what)
    for name, value in columns.items():
        setattr(draft, name, value)


def _overtaken(draft: Draft) -> StaleError:
    if now := Draft.objects.filter(pk=draft.pk).first():
        return _changed_by_another(now)
    return StaleError(Message("This draft was published or discarded in the meantime."))


def _changed_by_another(draft: Draft) -> StaleError:
    return StaleError(Message("{who} changed this draft in the meantime. Nothing was saved.", who=draft.changed_by))


def _log(user: User | None, draft: Draft, what: Message) -> None:
    text = Message("Draft {number} of {book}: {what}", number=str(draft.pk), book=draft.book_id, what=what)
    record(user, JOURNAL_KIND, draft.pk, text)
