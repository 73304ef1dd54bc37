"""Version 2 of the shipped books, beside an operator's own; and what a refusal by a book tells its reader."""

import pytest

from bulletin.accounts.tokens import create_token
from bulletin.books import changes
from bulletin.books.publishing import Review, publish
from bulletin.books.subjects import all_subjects
from bulletin.issued.kept_books import kept_book
from regles import library
from regles.engine import Book, assess
from regles.engine.incidents import after_isolation
from regles.models import BookVersion, Draft, Retirement
from regles.rulebooks import shipped_books, shipped_versions
from tests.bulletin.books.builders import DERIVE, STOP, address, fill, in_days, ma100, stored, table, text_of
from tests.support import notation
from tests.support.browser import PHONE, assert_accessible
from tests.support.bulletins import issue_tested, state
from tests.support.people import signed_in, with_token
from vehicles.reading.exact_json import dumps
from vehicles.reading.validation import validate

pytestmark = pytest.mark.django_db

TRAIN = "loco 90t GP=90, 10 × wagon 80t GP=52"
GAINED = "has gained rules that"
AS_RELEASED = {
    "rfn": "57978b16c580a4bb12afdf7624e652a1b8440f96f43cdd0e3a9bf56c688097f0",
    "sncf-1947": "d9b3db334617d1435f981714e180e95ddffca54bca20b522f778ab7708954743",
}


@pytest.fixture
def manager(rules_manager):
    return signed_in(rules_manager)


@pytest.fixture
def api(rules_manager):
    return with_token(create_token("office", user=rules_manager))


def first_edition(book_id="rfn"):
    return shipped_versions()[book_id][1]


def published_before_the_upgrade(version=2, days=0, book_id="rfn"):
    """As the first release stored a copy of rfn v1, with 60 % for MA100."""
    data = first_edition().as_data() | {"id": book_id, "version": str(version), "status": "validated"}
    data["indices"]["categories"]["MA100"]["percents"][0]["percent"]["value"] = 60
    content = library.as_content(validate(Book, data))
    about = {"in_force_from": in_days(days), "sha256": library.fingerprint(content), "published_by": "manager"}
    BookVersion.objects.create(book_id=book_id, version=version, content=content, **about)


def publish_now(draft):
    return publish(None, draft, in_days(0), accepted_remarks=Review(draft).remarks_key)


def checked(api, *arguments, **others):
    answer = api.post("/api/v1/checks/", dumps(notation.document(*arguments, **others)), "application/json")
    assert answer.status_code == 200, answer.content
    return answer.json()


def said(result):
    return {found["code"]: found["message"] for found in result["findings"]}


def standings():
    return [(each.ref, each.book.status, each.standing) for each in all_subjects() if each.book.id == "rfn"]


def test_version_1_serialises_as_it_was_released():
    assert {key: library.fingerprint(library.as_content(first_edition(key))) for key in AS_RELEASED} == AS_RELEASED


@pytest.mark.parametrize(
    ("train", "category", "route", "gained"),
    [
        ("loco 90t G=90", "MA100", "forfaitaire stop=700", {"light-engine", "distance-not-judged"}),
        ("loco 90t P=90, 6 × wagon 101t P=70 84m", "ME100", "forfaitaire", {"axle-load-high", "length-not-weighted"}),
        ("loco 90t P=27, 10 × coach 80t P=24", "c120", "forfaitaire", {"speed-reduced"}),
        ("loco 90t G=90, 40 × wagon 20t G=20", "marchandises", "up=11", {"beyond-brake-envelope"}),
    ],
)
def test_version_1_has_none_of_the_new_rules(train, category, route, gained):
    read = notation.read(notation.document(train, category, route))
    assert notation.codes(assess(read)) == gained
    read.book = first_edition(read.book.id)
    assert notation.codes(assess(read)) == set()


def test_a_train_braked_at_30_percent_fails_arret_as_c120(api):
    train = "loco 90t P=27, 10 × coach 80t P=24"
    result = checked(api, train, "c120", "forfaitaire down=10")
    assert (result["verdict"], result["speed_kmh"], list(said(result))) == ("restricted", 75, ["speed-reduced"])
    # 59.5 % of 890 t.
    assert [result["sections"][0][key] for key in ("method", "required_t", "available_t")] == ["axles", 530, 267]


def test_an_isolated_brake_slows_a_train_that_keeps_its_axles():
    train = notation.read(notation.document("loco 100t P=40, 10 × coach 40t P=14", "voyageurs"))
    assert assess(train).verdict == "compliant"
    outcome = after_isolation(train, [3], 0)
    assert (outcome.kind, outcome.speeds_kmh) == ("continue", [95])


def test_the_printed_baremes_hold_axle_categories_to_arret(manager):
    heading = "Trains judged by axles: arrêt within 1,000 m"
    assert heading in text_of(manager.get("/rulebooks/sncf-1947/baremes/"))
    assert heading not in text_of(manager.get("/rulebooks/sncf-1947.v1/baremes/"))


def test_a_new_site_is_under_version_2_and_lists_version_1(manager):
    assert standings() == [("rfn.v2", "indicative", "in-force"), ("rfn.v1", "indicative", "replaced")]
    assert "An earlier edition" in text_of(manager.get("/rulebooks/rfn.v1/"))
    assert GAINED not in text_of(manager.get("/rulebooks/"))
    assert "Warn of a wagon above this mass an axle 25 t" in text_of(manager.get("/rulebooks/rfn/"))


def test_a_bulletin_sealed_under_version_1_outlives_the_upgrade_and_the_retiring_of_its_book(train, monkeypatch):
    with monkeypatch.context() as before_the_upgrade:
        before_the_upgrade.setattr(library, "shipped_books", lambda: {"rfn": first_edition()})
        bulletin = issue_tested(train)
    assert (kept_book(bulletin.book_id).version, state(bulletin)) == ("1", "valid")
    Retirement.objects.create(book_id="rfn")
    assert state(bulletin) == "valid"


def test_an_operators_own_version_2_stays_in_force_and_takes_what_the_shipped_book_gained(manager, api):
    published_before_the_upgrade()
    assert standings() == [("rfn.v2", "validated", "in-force"), ("rfn.v1", "indicative", "replaced")]
    before = checked(api, "loco 100t G=59")
    assert (before["rulebook"]["status"], list(said(before))) == ("validated", ["index-lowered"])
    by_rest = api.get("/api/v1/rulebooks/rfn.v2/").json()
    assert by_rest["lacks_shipped_gains"]
    assert "general.light_engine" in [each["key"] for each in by_rest["shipped_gains"]]
    for path in ("/rulebooks/", "/rulebooks/rfn/"):
        assert GAINED in text_of(manager.get(path))
        assert "Warn where nothing is hauled" in text_of(manager.get(path))

    assert GAINED not in text_of(fill(manager, "/rulebooks/", {}, "rfn.v2/differences"))
    draft = Draft.objects.get()
    assert (changes.origin_of(draft).book.status, Review(draft).remarks) == ("validated", [])
    assert publish_now(draft).version == 3
    assert set(said(checked(api, "loco 100t G=59"))) == {"index-lowered", "light-engine"}
    assert GAINED not in text_of(manager.get("/rulebooks/"))


def test_until_an_operators_version_2_is_due_version_1_stays_in_force(manager):
    published_before_the_upgrade(days=5)
    published_before_the_upgrade(3, days=9)
    assert [standing for _, _, standing in standings()] == ["scheduled", "scheduled", "in-force"]
    assert [library.books_in_force(in_days(days))["rfn"].version for days in (4, 5, 9)] == ["1", "2", "3"]
    fill(manager, "/rulebooks/", {}, "rfn.v1/differences")
    draft = Draft.objects.get()
    assert (draft.origin_version, stored(draft).version, ma100(stored(draft)).value) == (3, "4", 60)


def test_a_copy_under_another_code_is_told_too_and_a_reader_can_take_nothing(reader):
    published_before_the_upgrade(1, book_id="ours")
    client = signed_in(reader)
    page = text_of(client.get("/rulebooks/ours/"))
    assert GAINED in page
    assert "Take them" not in page
    assert client.post("/rulebooks/ours/differences/").status_code == 403


@pytest.mark.parametrize("book_id", ["rfn", "sncf-1947"])
@pytest.mark.parametrize("new_id", [None, "ours"])
def test_a_draft_of_version_1_drops_nothing_in_silence(manager, book_id, new_id):
    draft = changes.copy_book(None, book_id, 1, new_id)
    assert "lacks what the shipped book has gained" in text_of(manager.get(address(draft, "publish/")))
    fill(manager, address(draft), {}, "differences")
    book, shipped = stored(draft), shipped_books()[book_id]
    assert all(getattr(book, part) == getattr(shipped, part) for part in ("general", "axles", "goods", "indices"))
    assert [str(remark) for remark in Review(draft).remarks if "the last version" not in str(remark)] == []


def test_taking_the_gains_keeps_a_figure_that_the_operator_has_set(manager):
    draft = changes.copy_book(None, "rfn", 1)
    fill(manager, address(draft, "edit/general/"), {"general.axle_load": "22.5"})
    fill(manager, address(draft), {}, "differences")
    assert (str(stored(draft).general.axle_load.value), bool(stored(draft).general.light_engine)) == ("22.5", True)


@pytest.mark.parametrize(
    ("book_id", "key", "stricter", "easier"),
    [
        ("rfn", "general.axle_load", 22, 26),
        ("rfn", "indices.forfait_distance", 1200, 800),
        ("rfn", "indices.marked_length", 400, 600),
        ("sncf-1947", "goods.off_the_plain.above", 8, 12),
        ("sncf-1947", "goods.off_the_plain.envelope_axles", 140, 160),
        ("sncf-1947", "goods.part_loaded.envelope_hauled", 1100, 1300),
        ("sncf-1947", "goods.part_loaded.above", 90, 110),
    ],
)
def test_each_new_figure_has_its_stricter_side(book_id, key, stricter, easier):
    draft = changes.copy_book(None, book_id)
    for value, count in ((stricter, 0), (easier, 1)):
        changes.set_figures(None, draft, {key: value})
        assert sum("may ask less" in str(remark) for remark in Review(draft).remarks) == count


def test_the_editor_keeps_the_new_rules_and_points_out_one_that_is_unticked(manager):
    draft = changes.copy_book(None, "sncf-1947")
    for part in ("general", "axles", "goods"):
        fill(manager, address(draft, f"edit/{part}/"), {})
        assert getattr(stored(draft), part) == getattr(shipped_books()["sncf-1947"], part)
    fill(manager, address(draft, "edit/axles/"), {"axles.arret": ""})
    assert stored(draft).axles.arret is None
    assert "held to arrêt" in " ".join(map(str, Review(draft).remarks))


def test_an_index_that_limits_the_hauled_mass_refuses_as_too_heavy(api):
    draft = changes.copy_book(None, "rfn")
    limit = {"plain": {"value": 750, "unit": "t", "source": "operator", "basis": "O"}}
    changes.set_values(None, draft, {("indices", "categories", "MA80", "hauled"): limit})
    publish_now(draft)
    result = checked(api, TRAIN, "MA80")
    assert (result["verdict"], said(result)) == (
        "refused",
        {"too-heavy": "MA80: 800 t hauled, where 750 t is the most."},
    )


P_WITHIN_1000 = ("stop", STOP, {"regime": "P", "stopping_distance_m": 1000})
BOTH = [P_WITHIN_1000, ("derive", DERIVE, {})]


@pytest.mark.parametrize(
    ("tables", "braking", "route", "words"),
    [
        ([], "G", "down=20", ["isn't marked forfaitaire", "in the train's route", "arrêt and dérive tables"]),
        ([], "G", "down=20.1", ["too steep", "20.1 ‰", "A rules manager must load", "another route"]),
        ([], "G", "forfaitaire up=21", ["too steep"]),
        ([P_WITHIN_1000], "P", "down=21", ["the operator's dérive table"]),
        (BOTH, "G", "down=21", ["no arrêt table for G braking. Ask a rules manager"]),
        (BOTH, "P", "down=21 stop=700", ["within 700 m. Ask a rules manager"]),
        (BOTH, "P", "down=21", ["states no stopping distance", "Give it in the train's route"]),
        (BOTH, "P", "down=5", ["isn't marked forfaitaire", "states no stopping distance"]),
        ([("forfait", b"up_to_t,percent\n800,57\n", {"category": "MA100"})], "G", "forfaitaire", ["Lighten the train"]),
        ([("length", b"up_to_m,factor\n700,1\n", {"regime": "P"})], "G", "forfaitaire", ["manager to load them"]),
    ],
)
def test_a_refusal_for_a_missing_table_says_who_does_what(api, tables, braking, route, words):
    if tables:
        draft = changes.copy_book(None, "rfn")
        for kind, content, about in tables:
            changes.put_table(None, draft, table(kind, content, **about))
        publish_now(draft)
    message = said(checked(api, TRAIN, route=route, braking=braking))["table-missing"]
    assert [each for each in words if each not in message] == []
    assert ("isn't marked" in message) == ("isn't marked forfaitaire" in words)


def test_a_stored_section_is_ticked_by_a_rules_manager():
    train = notation.read(notation.document(TRAIN, route="level"))
    train.sections = [train.sections[0].model_copy(update={"code": "A-B"})]
    assert "ask a rules manager to tick" in assess(train).findings[0].message.render("en")


def test_the_notice_can_be_read_on_a_phone(open_page, rules_manager):
    published_before_the_upgrade()
    page = open_page(rules_manager, PHONE, "fr")
    page.goto("/rulebooks/")
    assert_accessible(page)
    page.get_by_role("button", name="Les reprendre dans un brouillon").click()
    page.wait_for_url("**/draft.*/differences/")
