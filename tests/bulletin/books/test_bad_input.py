"""Seeded damage to sound files gives a book, a table or a clear refusal, and never anything else."""

import copy

import pytest

from bulletin.books import changes
from bulletin.books.baremes import baremes
from bulletin.books.differences import differences
from bulletin.books.order import table_remarks
from bulletin.books.outline import leaves
from bulletin.books.table_files import write_table
from bulletin.books.toml_files import from_toml, to_toml
from bulletin.books.trial import with_tables
from regles.engine import Book
from tests.bulletin.books.builders import DERIVE, RFN, SAMPLE_TABLES, SNCF_1947, STOP, document, judged, stored, table
from tests.support.damage import damaged, endings
from vehicles.reading.faults import InputError, TooLargeError
from vehicles.reading.validation import validate

ODD_VALUES = [None, True, -1, 0, 1, 0.5, 10**30, "", "-", "x" * 2000, "{0}", [], {}, [[]], {"basis": "O"}, "MA80"]


def use(book, origin):
    assert all(str(each.summary) for each in differences(origin, book))
    baremes(book)
    for category in list(book.categories)[:: len(book.categories) // 2 or 1]:
        judged(book, document(60, category=category, down_permille=12))


@pytest.mark.parametrize("book", [with_tables(RFN, STOP, DERIVE), SNCF_1947], ids=lambda book: book.id)
def test_damaged_toml(book):
    sound = to_toml(book)
    seen = endings(lambda dice: use(from_toml(damaged(sound, dice)), book), 150)
    assert (seen.total(), len(seen)) == (150, 2)


@pytest.mark.parametrize("book", [RFN, SNCF_1947], ids=lambda book: book.id)
def test_odd_values_in_a_book(book):
    sound, places = book.as_data(), [entry.steps for _, entry in leaves(book).values()]

    def attempt(dice):
        data = holder = copy.deepcopy(sound)
        *above, last = dice.choice(places)
        for step in above:
            holder = holder[step]
        if isinstance(holder[last], dict) and dice.random() < 0.8:
            holder, last = holder[last], next(key for key in ("value", "source", "fr") if key in holder[last])
        holder[last] = dice.choice(ODD_VALUES)
        use(validate(Book, data), book)

    seen = endings(attempt, 200)
    assert (seen.total(), len(seen)) == (200, 2)


@pytest.mark.parametrize("kind", SAMPLE_TABLES)
def test_damaged_tables(kind):
    content, about = SAMPLE_TABLES[kind]

    def attempt(dice):
        placed = table(kind, damaged(content, dice), **about)
        table_remarks(placed)
        assert table(kind, write_table(placed, "csv"), **about) == placed

    seen = endings(attempt, 300)
    assert (seen.total(), len(seen)) == (300, 2)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"#" * 3_000_000, "at most 2 MB"),
        (b"a" + b".a" * 500_000 + b" = 1", "line 1: This key or number is absurdly long"),
        (b"\n[" + b"'a' . \"b\" ." * 100_000 + b"c]", "line 2: This key or number is absurdly long"),
        (b"format = 0x" + b"f" * 1_000_000, "absurdly long"),
        (b"a = " + b"[" * 50_000, "not valid TOML"),
        (b"".join(b"[k%d.1.1.1]\n" % rank for rank in range(30_000)), "at most 100,000 keys"),
        (b"id = \"__import__('os')\"", "id: Expected"),
    ],
    ids=range(7),
)
def test_an_absurd_book_is_refused(content, said):
    with pytest.raises(InputError, match=said):
        from_toml(content)


@pytest.mark.parametrize("kind", ["stop", "derive"])
@pytest.mark.parametrize("rest", [b"1,5\n" * 300_000, b"1,5\n" * 2000, b"1" + b",5" * 300], ids=range(3))
def test_a_table_past_the_limits_is_refused(kind, rest):
    with pytest.raises(TooLargeError):
        table(kind, (b"permille,40\n" if kind == "stop" else b"permille,percent\n") + rest)


def test_a_draft_never_outgrows_what_can_be_imported_again(draft, monkeypatch):
    monkeypatch.setattr(changes, "MOST_BYTES", len(draft.content.encode()) + 100)
    with pytest.raises(TooLargeError):
        changes.put_table(None, draft, table("stop", STOP))
    assert stored(draft).tables.stop == []
