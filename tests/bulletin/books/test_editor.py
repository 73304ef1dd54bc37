from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bulletin.books import changes
from bulletin.books.easing import easings
from bulletin.books.outline import leaves, parts
from bulletin.books.toml_files import to_toml
from regles.engine.book import citations
from regles.models import Draft
from regles.rulebooks import shipped_books
from tests.bulletin.books.builders import (
    MA100_PERCENT,
    RFN,
    address,
    document,
    fill,
    judged,
    ma100,
    send,
    stored,
    text_of,
)
from tests.support.people import signed_in

MA100 = "indices.categories.MA100"


def edit(client, draft, part, typed):
    return fill(client, address(draft, f"edit/{part}/"), typed)


@pytest.mark.parametrize("book", shipped_books().values(), ids=lambda book: book.id)
def test_every_cited_figure_of_the_model_is_in_the_outline(book):
    cited = {path for path, _ in citations(book) if not path.startswith("tables.")}
    assert {key for key, (_, entry) in leaves(book).items() if entry.is_cited} == cited


@pytest.mark.parametrize(("book_id", "language"), [("rfn", "en"), ("sncf-1947", "fr"), ("cz-173-1995", "fr")])
def test_saving_any_part_untouched_changes_nothing(rules_manager, book_id, language):
    draft, client = changes.copy_book(None, book_id), signed_in(rules_manager, language)
    for part in parts(stored(draft)):
        answer = fill(client, address(draft, f"edit/{part.key}/" if part.key else "edit/"), {})
        assert answer.redirect_chain, text_of(answer)
    assert Draft.objects.get().revision == 1


def test_a_changed_figure_takes_the_operators_source_and_the_page_says_so(manager, draft):
    answer = edit(manager, draft, MA100, {MA100_PERCENT: "60,5", "at": "art. 12"})
    book = stored(draft)
    assert ma100(book).model_dump() == {
        "value": Decimal("60.5"),
        "unit": "%",
        "basis": "O",
        "source": "operator",
        "at": "art. 12",
    }
    assert book.categories["MA100"].speed == RFN.categories["MA100"].speed
    assert "57 % → 60.5 %. It now rests on: The operator's consigne, art. 12" in text_of(answer)


def test_a_figure_may_be_given_a_source_of_its_own(manager, draft):
    edit(manager, draft, "sources", {"sources.+.fr": "Consigne S7"})
    own = {f"{MA100_PERCENT}.source": "consigne-s7", f"{MA100_PERCENT}.basis": "S"}
    edit(manager, draft, MA100, {MA100_PERCENT: "60", **own})
    book = stored(draft)
    assert (ma100(book).basis, book.sources[ma100(book).source].en) == ("S", "Consigne S7")


def test_a_source_that_is_cited_cannot_be_removed(manager, draft):
    answer = edit(manager, draft, "sources", {"sources.tsi-ope.fr": "", "sources.tsi-ope.en": ""})
    assert answer.status_code == 422
    assert 'Every train › The first vehicle is braked: The source "tsi-ope"' in text_of(answer)


def test_faults_show_at_their_fields_and_what_was_typed_is_kept(manager, draft):
    emptied = {f"{MA100}.percents[0].up_to": "", MA100_PERCENT: ""}
    answer = edit(manager, draft, MA100, {**emptied, f"{MA100}.percents[1].percent": "640", f"{MA100}.speed": ""})
    assert answer.status_code == 422
    assert answer.context["form"].errors == {
        f"{MA100}.speed": ["This value is required."],
        f"{MA100}.percents[1].percent": ["Expected a number from 0 to 250 %, found 640."],
    }
    assert 'value="640"' in answer.content.decode()
    assert ma100(stored(draft)).value == 57


def test_optional_things_are_added_by_filling_and_removed_by_emptying(manager, draft):
    typed = {
        f"{MA100}.percents[1].up_to": "",
        f"{MA100}.percents[1].percent": "",
        f"{MA100}.percents[3].percent": "75",
        f"{MA100}.hauled.plain": "1 800",
        f"{MA100}.locomotives_at_head_only": "on",
        f"{MA100}.falls_back_to": "",
        f"{MA100}.brakings[0]": "",
    }
    edit(manager, draft, MA100, typed)
    index = stored(draft).categories["MA100"]
    assert [band.percent.value for band in index.percents] == [57, 69, 75]
    assert (index.hauled.plain.value, index.hauled.on_bogies, index.locomotives_at_head_only.basis) == (1800, None, "O")
    assert (index.falls_back_to, index.brakings) == (None, ["P", "LL"])


def test_an_index_is_added_with_no_code(manager, draft):
    shown = fill(manager, address(draft, "categories/"), {"name": "V160", "like": "ME120"})
    key = "indices.categories.V160"
    send(manager, shown, {f"{key}.speed": "160", f"{key}.percents[0].percent": "125", f"{key}.falls_back_to": "ME120"})
    book = stored(draft)
    assert {cited.basis for _, cited in citations(book.categories["V160"])} == {"O"}
    trains = [document(percent, category="V160") for percent in (125, 124)]
    assert [judged(book, train).speed_kmh for train in trains] == [160, 120]
    assert "already has" in text_of(fill(manager, address(draft, "categories/"), {"name": "v160"}))


def test_a_category_is_removed_unless_another_falls_back_to_it(manager, draft):
    assert "ME100 › Falls back to: Expected" in text_of(fill(manager, address(draft, f"edit/{MA100}/"), {}, "remove"))
    fill(manager, address(draft, "edit/indices.categories.ME120/"), {}, "remove")
    assert list(stored(draft).categories) == ["ME100", "MA100", "MA90", "MA80"]


def test_two_managers_on_one_part_lose_neither_change(manager, administrator, draft):
    first = manager.get(address(draft, f"edit/{MA100}/"))
    edit(signed_in(administrator), draft, MA100, {MA100_PERCENT: "60"})
    warned = send(manager, first, {f"{MA100}.unbraked_run": "2"})
    assert warned.status_code == 409
    assert "administrator changed this draft" in text_of(warned)
    assert "57 % → 60 %" in text_of(warned)
    assert stored(draft).categories["MA100"].unbraked_run.value == 3
    send(manager, warned, {})
    book = stored(draft)
    assert (ma100(book).value, ma100(book).basis, book.categories["MA100"].unbraked_run.value) == (60, "O", 2)


def test_a_toml_file_replaces_a_draft_or_is_refused_whole(manager, draft):
    def upload(content):
        return fill(manager, address(draft, "import/"), {"file": SimpleUploadedFile("rfn.toml", content)})

    raised = to_toml(RFN).replace(b"value = 57,", b"value = 60,", 1)
    refused = text_of(upload(raised.replace(b"value = 47,", b"value = 470,").replace(b"g_counts", b"g_count")))
    assert "indices.categories.MA80.percents[0].percent.value" in refused
    assert 'Did you mean "g_counts"?' in refused
    assert "the draft is of rfn" in text_of(upload(to_toml(shipped_books()["sncf-1947"])))
    assert ma100(stored(draft)).value == 57
    assert "still cites" in text_of(upload(raised))
    assert ma100(stored(draft)).value == 60


def test_a_composition_rule_is_switched_on_and_off_on_the_drafts_page(manager, draft):
    assert "No such rule is switched on" in text_of(manager.get(address(draft)))
    assert "Composition of every train" not in text_of(manager.get("/rulebooks/rfn.v2/"))

    edit(manager, draft, "composition", {"composition.longest": "10"})
    strict = stored(draft)
    assert [finding.code for finding in judged(strict, document(70)).findings] == ["too-long"]
    assert easings(RFN, strict) == []

    edit(manager, draft, "composition", {"composition.longest": ""})
    assert stored(draft).composition is None
    assert [str(each.message) for each in easings(strict, stored(draft))] == ["10 m → —. This may ask less of a train."]
