import pytest
from django.db import DatabaseError, transaction

from bulletin.books import changes
from bulletin.books.publishing import Review, publish
from bulletin.books.subjects import all_subjects
from bulletin.books.toml_files import from_toml, to_toml
from bulletin.journal.models import Entry
from bulletin.web.conflicts import ConflictError, StaleError
from regles import library
from regles.models import BookVersion, Draft
from tests.bulletin.books.builders import (
    DERIVE,
    MA100_PERCENT,
    RFN,
    STOP,
    add_case,
    codes,
    document,
    in_days,
    judged,
    ma100,
    published,
    stored,
    table,
)
from tests.support.railway import store_lines
from tests.support.sealed import unsealed
from vehicles.reading.faults import InputError

pytestmark = pytest.mark.django_db


def percent_in(days):
    return ma100(library.books_in_force(in_days(days))["rfn"]).value


def remarks(draft):
    return [str(remark) for remark in Review(draft).remarks]


def test_a_version_applies_from_its_date_and_names_who_validated_it(draft, rules_manager):
    changes.set_figures(rules_manager, draft, {MA100_PERCENT: 60})
    assert percent_in(3) == 57
    publish(rules_manager, draft, in_days(3), "Consigne 12")
    assert (percent_in(2), percent_in(3)) == (57, 60)
    book = library.books_in_force(in_days(3))["rfn"]
    assert (book.version, book.status, book.validated_by) == ("3", "validated", "rules-manager")
    assert not Draft.objects.exists()
    assert "rfn v3 published" in Entry.objects.first().text_en


def test_the_books_in_force_take_one_query_and_are_parsed_once(django_assert_num_queries):
    published(60)
    first = library.books_in_force(in_days(0))
    with django_assert_num_queries(1):
        assert library.books_in_force(in_days(1))["rfn"] is first["rfn"]


def test_another_text_under_the_same_number_is_not_taken_from_memory():
    for percent in (60, 61):
        with transaction.atomic():
            assert published(percent).version == 3
            assert percent_in(0) == percent
            transaction.set_rollback(True)


def test_a_later_version_replaces_one_that_is_still_to_come():
    published(60, days=10)
    assert "rfn v3 (validated by the operator) is due on" in remarks(changes.copy_book(None, "rfn"))[0]
    published(62, days=5)
    assert [percent_in(days) for days in (4, 5, 10)] == [57, 62, 62]
    standings = {subject.ref: subject.standing for subject in all_subjects()}
    assert [standings[f"rfn.v{version}"] for version in (2, 3, 4)] == ["in-force", "replaced", "scheduled"]


@pytest.mark.parametrize("change", [lambda rows: rows.update(note="other"), lambda rows: rows.delete()])
def test_the_database_refuses_to_change_a_version(change):
    published(60)
    with pytest.raises(DatabaseError, match="sealed"), transaction.atomic():
        change(BookVersion.objects.all())


def test_a_version_altered_behind_the_seal_clears_no_train():
    version = published(63)
    with unsealed(BookVersion):
        BookVersion.objects.update(content=version.content.replace('"value":63', '"value":3'))
    with pytest.raises(InputError, match="was altered"):
        percent_in(0)


@pytest.mark.parametrize("days", [-1, 4000])
def test_a_date_in_the_past_or_far_ahead_is_refused(draft, days):
    with pytest.raises(InputError, match="Choose today"):
        publish(None, draft, in_days(days))


def test_a_failing_test_train_blocks_publication_and_test_trains_pass_to_the_next_draft(draft):
    add_case(draft, speed_kmh=100)
    changes.set_figures(None, draft, {MA100_PERCENT: 60})
    with pytest.raises(ConflictError, match="At the limit"):
        publish(None, draft, in_days(0))
    changes.remove_case(None, draft, "At the limit")
    add_case(draft, "Just short", 59, verdict="restricted", speed_kmh=90, required_t=660, codes=["index-lowered"])
    publish(None, draft, in_days(0))
    assert [outcome.case.name for outcome in Review(changes.copy_book(None, "rfn")).outcomes] == ["Just short"]


@pytest.mark.parametrize(
    "expect",
    [{"verdict": "refused"}, {"speed_kmh": 90}, {"braked_t": 626}, {"required_t": 0}, {"codes": ["index-lowered"]}],
)
def test_each_expectation_is_compared(draft, expect):
    add_case(draft, **expect)
    assert [len(outcome.failures) for outcome in Review(draft).outcomes] == [1]


def test_a_draft_that_would_undo_a_newer_version_needs_that_accepted(draft):
    published(60)
    seen = Review(draft).remarks_key
    published(61)
    for accepted in ("", seen):
        with pytest.raises(ConflictError, match="accept the remarks"):
            publish(None, draft, in_days(0), accepted_remarks=accepted)
    assert publish(None, draft, in_days(0), accepted_remarks=Review(draft).remarks_key).version == 5


def test_of_two_drafts_published_at_once_the_second_is_refused_and_kept(draft, monkeypatch):
    published(60)
    accepted = Review(draft).remarks_key
    monkeypatch.setattr(changes, "next_version", lambda book_id: 3)
    with pytest.raises(ConflictError, match="this instant"):
        publish(None, draft, in_days(0), accepted_remarks=accepted)
    assert Draft.objects.filter(pk=draft.pk).exists()


@pytest.mark.parametrize(
    "change",
    [
        lambda draft: changes.set_figures(None, draft, {MA100_PERCENT: 50}),
        lambda draft: add_case(draft),
        lambda draft: changes.discard(None, draft),
        lambda draft: publish(None, draft, in_days(0)),
    ],
)
def test_nothing_is_done_to_a_draft_that_another_changed_since_it_was_read(draft, rules_manager, change):
    changes.set_figures(rules_manager, Draft.objects.get(), {MA100_PERCENT: 60})
    with pytest.raises(StaleError, match="rules-manager changed"):
        change(draft)
    assert ma100(stored(draft)).value == 60


def test_a_copy_under_a_new_code_is_a_separate_book():
    with pytest.raises(InputError, match="another rule book"):
        changes.copy_book(None, "rfn", new_id="sncf-1947")
    publish(None, changes.copy_book(None, "rfn", new_id="own"), in_days(1))
    assert "own" not in library.books_in_force(in_days(0))
    books = library.books_in_force(in_days(1))
    assert (books["own"].version, books["rfn"]) == ("1", RFN)


def test_a_file_cannot_validate_itself_and_its_changed_figures_cannot_keep_their_source_unnoticed():
    text = to_toml(RFN).decode().replace("value = 57,", "value = 50,", 1).replace('"indicative"', '"validated"')
    draft = changes.import_book(None, from_toml(f'validated_by = "nobody"\n{text}'.encode()))
    assert (stored(draft).status, stored(draft).validated_by) == ("draft", None)
    remark, eased, *_ = remarks(draft)
    assert eased.endswith("This may ask less of a train.")
    assert remark.startswith("MA100 › Percentage by length (1) › Braked percentage: This is new or changed, but still")
    with pytest.raises(ConflictError, match="accept the remarks"):
        publish(None, draft, in_days(0))


@pytest.mark.parametrize("book_id", ["rfn", "sncf-1947"])
def test_a_book_with_tables_survives_toml(book_id):
    draft = changes.copy_book(None, book_id)
    category = "MA100" if book_id == "rfn" else "marchandises"
    for loaded in (
        table("stop", STOP, regime="G", stopping_distance_m=1000, name='« "G" \\ 1 000 m »'),
        table("stop", STOP),
        table("derive", DERIVE),
        table("holding", "permille,percent\n5,2.5\n10,\n"),
        table("forfait", "to,braked weight\n400,240\n", category=category, sections=[f"S{n}" for n in range(120)]),
        table("length", "length,factor\n500,1\n600,0.95\n"),
    ):
        changes.put_table(None, draft, loaded)
    book = stored(draft)
    assert from_toml(to_toml(book)) == book
    assert list(from_toml(to_toml(book)).categories) == list(book.categories)


def test_a_table_replaces_the_one_for_the_same_case_and_the_engine_reads_it(draft):
    steep = document(52, category="MA80", down_permille=8, forfaitaire=False)
    assert codes(judged(stored(draft), steep)) == {"table-missing"}
    changes.put_table(None, draft, table("derive", DERIVE))
    changes.put_table(None, draft, table("stop", STOP, regime="G"))
    changes.put_table(None, draft, table("stop", STOP, regime="P"))
    assert judged(stored(draft), steep).speed_kmh == 80
    changes.put_table(None, draft, table("stop", STOP.replace(b",50", b",53"), regime="G"))
    assert len(stored(draft).tables.stop) == 2
    assert judged(stored(draft), steep).speed_kmh == 60
    assert "Gradient (‰) 10 › 80 km/h: 50 → 53" in Entry.objects.first().text_en


def test_a_forfaitaire_table_for_a_section_that_does_not_exist_draws_a_remark(draft):
    store_lines()
    changes.put_table(None, draft, table("forfait", "percent\n70\n", category="MA80", sections=["A-B", "A-X"]))
    assert remarks(draft) == [
        "Forfaitaire table “Annexe 2”: No stored section has the code A-X.",
        "Forfaitaire table “Annexe 2”: The other direction has no table of its own: B-A.",
    ]


def test_a_lowered_percentage_or_a_dropped_test_train_is_published_only_once_accepted(draft):
    add_case(draft)
    publish(None, draft, in_days(0))
    draft = changes.copy_book(None, "rfn")
    changes.set_figures(None, draft, {MA100_PERCENT: 6})
    changes.remove_case(None, draft, "At the limit")
    assert [remark for remark in remarks(draft) if "would run at" not in remark] == [
        "MA100 › Percentage by length (1) › Braked percentage: 57 % → 6 %. This may ask less of a train.",
        "Test trains changed or removed since the copy: At the limit.",
    ]
    with pytest.raises(ConflictError, match="accept the remarks"):
        publish(None, draft, in_days(0))


@pytest.mark.parametrize(("about", "count"), [({}, 1), ({"stopping_distance_m": 1000}, 0)])
def test_an_arret_table_for_any_distance_draws_a_remark(draft, about, count):
    changes.put_table(None, draft, table("stop", STOP, **about))
    assert len(remarks(draft)) == count
