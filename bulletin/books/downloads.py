"""A book's files, as the pages and REST both give them."""

from django.http import HttpResponse

from bulletin.books.grids import TableKind
from bulletin.books.subjects import Subject
from bulletin.books.table_files import template, write_table
from bulletin.books.toml_files import to_toml
from bulletin.formats.sheets import MEDIA_TYPES, Format
from bulletin.web.downloads import attachment, sheet_response

TOML = "application/toml"


def book_file(subject: Subject) -> HttpResponse:
    return attachment(to_toml(subject.book), TOML, f"{_stem(subject)}.toml")


def table_file(subject: Subject, key: str, format: Format) -> HttpResponse:
    placed = subject.table(key)
    return attachment(write_table(placed, format), MEDIA_TYPES[format], f"{_stem(subject)}-{placed.key}.{format}")


def template_file(kind: TableKind, format: Format) -> HttpResponse:
    return sheet_response(template(kind, format), format, kind)


def _stem(subject: Subject) -> str:
    return f"{subject.book.id}-{subject.ref}" if subject.draft else subject.ref
