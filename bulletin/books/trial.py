"""Trying tables under a book, before they are published. No Django."""

from bulletin.books.grids import TABLE_KINDS, TableKind, tables_of
from bulletin.books.order import table_remarks
from bulletin.books.table_files import read_table
from regles.engine import Book
from regles.engine.figures import Wording
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError

_SOURCE = "trial"
_WORDING = Wording(fr="Barème à l’essai, non publié", en="A table on trial, not published")
_NAMES: dict[TableKind, str] = {"stop": "--stop-table", "derive": "--derive-table"}


def with_tables(book: Book, stop: bytes | None, derive: bytes | None) -> Book:
    """The book with these tables for every regime and stopping distance. It is a draft, and its version says so."""
    if stop is None and derive is None:
        return book
    tables: dict[str, object] = {}
    faults: list[Fault] = []
    for (kind, name), content in zip(_NAMES.items(), (stop, derive), strict=True):
        if content is None:
            continue
        try:
            table = read_table(kind, content, {"name": name, "source": _SOURCE, "basis": "U"}).table
            tables[kind] = [table] if kind == "stop" else table
        except InputError as error:
            faults += [_within(kind, fault) for fault in error.faults]
    if faults:
        raise InputError(faults)
    changed = {
        "version": f"{book.version}+trial",
        "status": "draft",
        "validated_by": None,
        "sources": {**book.sources, _SOURCE: _WORDING},
        "tables": book.tables.model_copy(update=tables),
    }
    return book.model_copy(update=changed)


def remarks(tried: Book) -> list[Fault]:
    """The cells that break the order of the tables that `with_tables` put in."""
    return [each for placed in tables_of(tried) if placed.table.source == _SOURCE for each in table_remarks(placed)]


def _within(kind: TableKind, fault: Fault) -> Fault:
    return Fault(Message("{value}", value=[TABLE_KINDS[kind], *filter(None, [fault.path])]), fault.message)
