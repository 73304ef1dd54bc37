import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bulletin.books import changes
from bulletin.books.baremes import baremes
from bulletin.books.grids import tables_of
from bulletin.books.publishing import Review
from bulletin.books.toml_files import from_toml
from regles.models import BookVersion, Draft
from tests.bulletin.books.builders import (
    RFN,
    SAMPLE_TABLES,
    SNCF_1947,
    STOP,
    add_case,
    address,
    document,
    fill,
    judged,
    published,
    send,
    stored,
    table,
    text_of,
)
from tests.support.people import signed_in
from vehicles.models import Vehicle

MARKUP = "<b>&"


def test_a_reader_sees_every_figure_with_its_source_and_can_change_nothing(reader, draft):
    client = signed_in(reader)
    said = text_of(client.get("/rulebooks/sncf-1947/"))
    assert "Freinage forfaitaire 25.5 % stated in the source SNCF 1947, Théorie du freinage, 4°" in said
    assert from_toml(client.get("/rulebooks/rfn.v2/book.toml").content) == RFN
    assert "Edit" not in text_of(client.get(address(draft)))
    for tail in ("edit/", "import/", "discard/", "publish/", "categories/", "tables/load/stop/", "test-trains/new/"):
        assert client.post(address(draft, tail), {"revision": 1}).status_code == 403


@pytest.mark.parametrize(
    "tail", ["none/", "rfn.v9/", f"draft.{10**30}/", "rfn%00/", "rfn/edit/", "rfn/impact/", "rfn/tables/stop-0/"]
)
def test_what_does_not_exist_is_not_found(manager, tail):
    assert manager.get(f"/rulebooks/{tail}").status_code == 404


def test_users_text_stays_text_on_every_page(manager, draft):
    changes.put_table(None, draft, table("stop", STOP.replace(b"55", b"5"), name=MARKUP, at=MARKUP))
    changes.set_values(None, draft, {("title",): {"fr": MARKUP, "en": MARKUP}})
    add_case(draft, MARKUP)
    key = tables_of(stored(draft))[0].key
    for tail in ("", "edit/", "tables/", f"tables/{key}/", "test-trains/", "differences/", "baremes/", "publish/"):
        content = manager.get(address(draft, tail)).content.decode()
        assert MARKUP not in content
        assert "&lt;b&gt;&amp;" in content


def test_a_table_is_pasted_pointed_at_exported_and_removed(manager, draft):
    form = address(draft, "tables/load/stop/")
    refused = fill(manager, form, {"name": "G", "pasted": "‰\t40\t60\n0\t1O\t20\n"})
    assert (refused.status_code, "row 2, column B" in text_of(refused)) == (422, True)
    assert refused.context["form"]["pasted"].value().endswith("20\n")
    shown = send(manager, refused, {"pasted": "‰\t40\t60\n0\t10\t20\n5\t15\t19\n", "regime": "G"})
    assert "▲ 19" in text_of(shown)
    [placed] = tables_of(stored(draft))
    assert placed.table.regime == "G"
    assert manager.get(address(draft, f"tables/{placed.key}.csv")).content.endswith(b"5,15,19\r\n")
    send(manager, shown, {}, "remove")
    assert tables_of(stored(draft)) == []


@pytest.mark.parametrize("kind", SAMPLE_TABLES)
def test_each_kind_of_table_loads_from_its_page(manager, draft, kind):
    if kind in ("rise", "line"):
        draft = changes.copy_book(None, "cz-173-1995")
    before = tables_of(stored(draft))
    file = SimpleUploadedFile("table.csv", SAMPLE_TABLES[kind][0])
    serves = {"category": "MA90", "sections": "A-B; B-A"} if kind == "forfait" else {}
    assert "The table is loaded" in text_of(
        fill(manager, address(draft, f"tables/load/{kind}/"), {"name": "A", "file": file, **serves})
    )
    [placed] = [each for each in tables_of(stored(draft)) if each not in before]
    assert placed.kind == kind
    assert not serves or str(placed.serves) == "MA90, A-B, B-A"


def test_a_yards_train_becomes_a_test_train_that_the_register_no_longer_moves(manager, draft, train):
    typed = {"name": "Five wagons", "yard_train": train.pk, "verdict": "compliant", "braked_t": "331"}
    assert "expected “331”, found “330”" in text_of(fill(manager, address(draft, "test-trains/new/"), typed))
    key = Review(Draft.objects.get()).outcomes[0].case.key
    Vehicle.objects.update(max_speed_kmh=60)
    assert "Passes" in text_of(fill(manager, address(draft, f"test-trains/{key}/"), {"braked_t": "330"}))
    assert "No test train" in text_of(fill(manager, address(draft, "test-trains/"), {}))


def test_a_test_train_is_read_from_a_file_with_its_faults_named(manager, draft):
    def upload(train):
        file = SimpleUploadedFile("train.json", json.dumps(train).encode())
        return text_of(
            fill(manager, address(draft, "test-trains/new/"), {"name": "A", "verdict": "refused", "file": file})
        )

    assert "train.route[0]: No stored section" in upload({**document(40), "route": ["X-Y"]})
    assert "Passes" in upload(document(40))
    assert "Another test train has this name" in upload(document(41))


def test_publishing_on_the_page_needs_the_remarks_accepted_and_the_draft_as_it_was_shown(manager, draft):
    changes.put_table(None, draft, table("derive", "permille,percent\n5,8\n10,7\n"))
    shown = manager.get(address(draft, "publish/"))
    accepted = {"accepted_remarks": Review(draft).remarks_key}
    assert send(manager, shown, {}).status_code == 409
    add_case(draft)
    again = send(manager, shown, accepted)
    assert (again.status_code, BookVersion.objects.count()) == (409, 0)
    assert "Validated by rules-manager" in text_of(send(manager, again, accepted))


def test_a_stale_page_does_not_discard_a_draft(manager, draft):
    shown = manager.get(address(draft))
    add_case(draft)
    assert "in the meantime" in text_of(send(manager, shown, {}))
    assert "discarded" in text_of(fill(manager, address(draft), {}))
    assert not Draft.objects.exists()


def test_a_version_shows_its_differences_from_the_one_before_and_old_baremes_say_so(manager):
    published(60)
    assert "57 %" in text_of(manager.get("/rulebooks/rfn/differences/"))
    assert "not in force" in text_of(manager.get("/rulebooks/rfn.v2/baremes/"))
    assert "not in force" not in text_of(manager.get("/rulebooks/rfn.v3/baremes/"))


def cell(book, title, head, column, distances=()):
    [grid] = [each for each in baremes(book, distances) if str(each.title).startswith(title)]
    return next(row for row in grid.rows if row[0] == head)[[str(each) for each in grid.columns].index(column)]


def test_printed_baremes_give_what_the_engine_asks():
    needed = cell(RFN, "Braked weight by index", 1100, "MA100 57 % up to 800\N{NO-BREAK SPACE}m")
    assert needed == judged(RFN, document(60)).sections[0].required_t == 627
    steep = document(60, "sncf-1947", "marchandises", 20, forfaitaire=False)
    steep["route"][0]["stopping_distance_m"] = 800
    row = judged(SNCF_1947, steep).sections[0]
    assert 10 * cell(SNCF_1947, "Arrêt within 800 m", 20, "70 km/h", [800]) == row.required_t
    assert 10 * cell(SNCF_1947, "Dérive", 20, "Percentage (%)") == row.derive_required_t == 189
    assert cell(SNCF_1947, "Freinage forfaitaire", 1000, "Braked weight (t)") == 255
    assert cell(SNCF_1947, "Braked axles", 42, "c120") == 38


def test_what_a_table_replaces_is_not_printed(db):
    draft = changes.copy_book(None, "sncf-1947")
    changes.put_table(None, draft, table("stop", STOP))
    changes.put_table(None, draft, table("forfait", "percent\n30\n", category="marchandises"))
    assert [str(grid.title).split(" “")[0] for grid in baremes(stored(draft))] == [
        "Dérive, by the formula",
        "Braked axles by category",
        "Arrêt table",
        "Forfaitaire table",
    ]
