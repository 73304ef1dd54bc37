"""Rule books: which of them clear trains, and what a draft lets through."""

import json
import math
from decimal import Decimal

import pytest
from django.test import Client

from bulletin.accounts import first_start
from bulletin.accounts.tokens import create_token
from bulletin.books import changes
from bulletin.books.toml_files import from_toml, to_toml
from bulletin.issued.running import depart
from regles import clearing
from regles.models import BookVersion, Draft
from tests.bulletin.books.builders import (
    MA100_PERCENT,
    RFN,
    SNCF_1947,
    address,
    document,
    fill,
    in_days,
    published,
    table,
    text_of,
)
from tests.support.bulletins import amend, issue_tested, state
from tests.support.people import PASSWORD, signed_in, with_token
from tests.support.railway import locomotive_number, store_lines, wagon_number
from tests.support.rest import send
from tests.support.trains import make_train

FORMULAS = SNCF_1947.goods.formulas
SPEEDS, GRADIENTS = (20, 40, 60, 80), (0, 10, 25)
RETIRE_1947 = {"clearing-sncf-1947": "retire"}


@pytest.fixture
def office(rules_manager):
    return with_token(create_token("rules", user=rules_manager, scopes=["read", "rules"]))


@pytest.fixture
def manager(rules_manager):
    return signed_in(rules_manager)


@pytest.fixture
def draft(rules_manager):
    return changes.copy_book(rules_manager, "rfn")


def checked(api, train):
    return send(api, "POST", "checks/", train).json()


def is_retired(result):
    return result["verdict"] == "refused" and "book-retired" in {each["code"] for each in result["findings"]}


def stop_table(share, **about):
    """This share of the formula of 1910, rounded up."""
    rows = [
        [gradient, *(math.ceil(FORMULAS.arret_percent(gradient, speed, 1000) * Decimal(share)) for speed in SPEEDS)]
        for gradient in GRADIENTS
    ]
    lines = [",".join(map(str, row)) for row in (["permille", *SPEEDS], *rows)]
    return table("stop", "\n".join(lines).replace(",0,", ",1,"), stopping_distance_m=1000, **about)


def derive_table(share):
    rows = [f"{gradient},{math.ceil(FORMULAS.derive_percent(gradient) * Decimal(share))}" for gradient in (10, 25)]
    return table("derive", "\n".join(["permille,percent", *rows]))


def load(draft, *tables):
    for each in tables:
        changes.put_table(None, draft, each)


def remarks(office, draft):
    listed = send(office, "GET", f"rulebooks/draft.{draft.pk}/").json()["remarks"]
    return [f"{each['path']}: {each['message']}" for each in listed]


def eased(office, draft):
    return [remark for remark in remarks(office, draft) if "would run at" in remark]


def publish_by_rest(office, draft, accepting=True):
    shown = send(office, "GET", f"rulebooks/draft.{draft.pk}/")
    body = {"in_force_from": str(in_days(0)), "accepted_remarks": shown.json()["remarks_key"] if accepting else None}
    return send(office, "POST", f"rulebooks/draft.{draft.pk}/publish/", body, If_Match=shown["ETag"])


def test_a_refused_train_is_not_cleared_under_the_1947_book_once_the_first_publication_retires_it(manager, draft, api):
    picked = document(30, "sncf-1947", "c120")
    assert checked(api, document(30))["verdict"] == "refused"
    assert (checked(api, picked)["speed_kmh"] or 0) < 120
    assert checked(api, picked)["verdict"] != "refused"
    assert "Which rule books clear trains?" in text_of(manager.get(address(draft, "publish/")))
    fill(manager, address(draft, "publish/"), RETIRE_1947)
    assert is_retired(checked(api, picked))
    assert checked(api, document(60))["verdict"] == "compliant"


def test_publishing_with_no_answer_retires_nothing_and_the_page_asks_until_it_has_one(manager, office, draft):
    def is_asked(draft):
        return "Which rule books clear trains?" in text_of(manager.get(address(draft, "publish/")))

    assert publish_by_rest(office, draft).status_code == 200
    second = changes.copy_book(None, "rfn")
    manager.post(address(second, "publish/"), {"revision": second.revision, "in_force_from": in_days(0)})
    third = changes.copy_book(None, "rfn")
    assert is_asked(third)
    fill(manager, address(third, "publish/"), {})
    assert (BookVersion.objects.count(), clearing.retired().pairs) == (3, frozenset())
    assert not is_asked(changes.copy_book(None, "rfn"))
    assert is_asked(changes.copy_book(None, "rfn", new_id="own"))


def test_a_refused_publication_retires_nothing(manager, draft):
    changes.set_figures(None, draft, {MA100_PERCENT: 50})
    assert fill(manager, address(draft, "publish/"), RETIRE_1947).status_code == 409
    assert not clearing.retired().pairs


@pytest.mark.parametrize("answer", [RETIRE_1947, {}])
def test_the_first_start_asks_which_books_clear_trains(api, answer):
    visitor, place = Client(headers={"Accept-Language": "en"}), first_start.address("")
    assert "Which rule books clear trains?" in text_of(visitor.get(place))
    account = {"username": "chief", "password": PASSWORD, "again": PASSWORD}
    assert visitor.post(place, {**account, "clearing-rfn": "perhaps"}).status_code == 422
    assert visitor.post(place, {**account, **answer}).status_code == 302
    assert is_retired(checked(api, document(90, "sncf-1947", "c120"))) == bool(answer)
    assert not is_retired(checked(api, document(60)))


def test_a_book_is_retired_and_brought_back_by_rest_and_the_journal_says_who_did(office, api):
    place = "rulebooks/sncf-1947/clearing/"
    assert send(with_token(create_token("reader", scopes=["read"])), "PUT", place, {"retired": True}).status_code == 403
    for retired in (True, True, False):
        assert send(office, "PUT", place, {"retired": retired}).json()["retired"] is retired
        assert send(api, "GET", place).json()["retired"] is retired
        assert is_retired(checked(api, document(90, "sncf-1947", "c120"))) is retired
    told = json.dumps(send(api, "GET", "log/?kind=clearing").json()["results"])
    assert (told.count("Retired:"), told.count("Brought back:"), "rules-manager" in told) == (1, 1, True)


def test_no_train_reaches_a_retired_category_by_falling_back(office, api):
    def put(name, **body):
        return send(office, "PUT", f"rulebooks/sncf-1947/clearing/{name}/", body)

    refused = put("c120", retired=True)
    assert (refused.status_code, "c140, c130" in refused.content.decode()) == (409, True)
    assert not clearing.retired().pairs
    assert put("c120", retired=True, with_dependants=True).status_code == 200
    outcomes = [is_retired(checked(api, document(90, "sncf-1947", name))) for name in ("c140", "c120", "express")]
    assert outcomes == [True, True, False]
    assert [put(name, retired=False).status_code for name in ("c140", "c120", "c140", "c999")] == [409, 200, 200, 404]


def test_no_version_is_published_in_which_a_category_falls_back_to_a_retired_one(office, draft):
    send(office, "PUT", "rulebooks/rfn/clearing/ME100/", {"retired": True, "with_dependants": True})
    changes.add_category(None, draft, "V120", "ME120")
    assert any("retired rules of rfn did: V120" in remark for remark in remarks(office, draft))
    refused = publish_by_rest(office, draft)
    assert (refused.status_code, "V120 may run as ME100" in refused.content.decode()) == (409, True)
    assert Draft.objects.exists()


def test_the_page_retires_what_it_named_and_nothing_more(manager, reader):
    def press(action, **typed):
        return text_of(manager.post(f"/rulebooks/_clearing/{action}/", {"book": "rfn", **typed}, follow=True))

    assert "Retire them with it" in press("retire", category="MA100", along_with=["ME100"])
    assert "no such rule book" in press("retire", book="a\0b")
    assert not clearing.retired().pairs
    assert "It falls back to ME100" in press("retire", category="ME100", along_with=["ME120"])
    assert clearing.retired().categories("rfn") == {"ME120", "ME100"}
    assert "Retired, in every version: ME100, ME120." in text_of(manager.get("/rulebooks/"))
    press("retire")
    assert "This book is retired" in text_of(manager.get("/rulebooks/rfn/"))
    press("bring-back")
    assert clearing.retired().pairs == {("rfn", "ME120"), ("rfn", "ME100")}
    seen = text_of(signed_in(reader).get("/rulebooks/_clearing/"))
    assert ("Retired: the category ME100 of rfn" in seen, "Bring back" in seen) == (True, False)


@pytest.mark.parametrize(("stop", "derive"), [("0.1", "0.1"), ("0.1", "1"), ("1", "0.1")])
def test_first_tables_at_a_tenth_of_the_formula_are_published_only_once_accepted(office, manager, draft, stop, derive):
    load(draft, stop_table(stop), derive_table(derive))
    found = eased(office, draft)
    assert found
    assert all("a yardstick and not a rule" in remark for remark in found)
    assert found[0] in text_of(manager.get(address(draft, "publish/")))
    assert publish_by_rest(office, draft, accepting=False).status_code == 409
    assert publish_by_rest(office, draft).status_code == 200


def test_honest_first_tables_draw_no_remark(office, draft):
    load(draft, stop_table("1"), derive_table("1"))
    assert remarks(office, draft) == []


def test_a_new_category_with_5_7_for_57_is_set_against_the_nearest_of_its_speed(office, draft):
    changes.add_category(None, draft, "X100", "MA100")
    assert remarks(office, draft) == []
    changes.set_figures(None, draft, {MA100_PERCENT.replace("MA100", "X100"): Decimal("5.7")})
    assert remarks(office, draft) == [
        "X100: A train of 1,100 t and 220 m in G, braked to 20 %, on a forfaitaire section of 0 ‰, "
        f"would run at 100 km/h. As MA100 under rfn v{RFN.version}: may not leave."
    ]


def renamed(book, old="", new=""):
    text = to_toml(book).decode().replace(f'id = "{book.id}"', 'id = "own"').replace(old, new, 1)
    return changes.import_book(None, from_toml(text.encode()))


@pytest.mark.parametrize(
    ("book", "old", "new"), [(RFN, "value = 57,", "value = 56,"), (SNCF_1947, "value = 25.5,", "value = 2.55,")]
)
def test_a_renamed_book_is_set_against_the_nearest(office, book, old, new):
    assert remarks(office, renamed(book)) == []
    assert f"Under {book.id} v{book.version}" in eased(office, renamed(book, old, new))[0]


def test_the_shipped_book_renamed_is_set_against_the_operators_stricter_version(office):
    version = published(65).version
    assert f"braked to 57 %, on a forfaitaire section of 0 ‰, would run at 100 km/h. Under rfn v{version}" in str(
        eased(office, renamed(RFN))
    )


def test_a_retired_book_does_not_come_back_unseen_under_another_code(office):
    send(office, "PUT", "rulebooks/sncf-1947/clearing/", {"retired": True})
    assert "much as retired rules of sncf-1947 did" in remarks(office, renamed(SNCF_1947))[0]


@pytest.mark.parametrize("general_is_published", [True, False])
def test_a_g_table_under_the_general_one_draws_a_remark(office, draft, general_is_published):
    load(draft, stop_table("1.5"), derive_table("1"))
    if general_is_published:
        assert publish_by_rest(office, draft, accepting=False).status_code == 200
        draft = changes.copy_book(None, "rfn")
    load(draft, stop_table("1.1", regime="G"))
    found = eased(office, draft)
    assert found
    assert all(" in G, " in remark for remark in found)
    load(draft, stop_table("1.6", regime="G"))
    assert remarks(office, draft) == []


@pytest.mark.parametrize(
    ("figure", "easier", "stricter", "train"),
    [
        ("MA100.percents[2].percent", 68, 70, "1,000 m"),
        ("MA100.unbraked_run", 4, 2, "unbraked wagons in a row: 4"),
        ("ME120.hauled.on_bogies", 1900, 1400, "2,000 t"),
        ("ME120.hauled.in_ll", 16_000, 1550, "in LL"),
        ("MA90.speed", 95, 85, "95 km/h"),
    ],
)
def test_an_eased_figure_shows_a_train_and_a_stricter_one_none(office, draft, figure, easier, stricter, train):
    changes.set_figures(None, draft, {f"indices.categories.{figure}": stricter})
    assert remarks(office, draft) == []
    changes.set_figures(None, draft, {f"indices.categories.{figure}": easier})
    assert any(train in remark for remark in eased(office, draft))


def test_a_section_that_a_table_names_is_tried_at_the_masses_of_its_bands(office, draft):
    load(draft, table("forfait", "to,braked weight\n1200,900\n2000,900\n", category="MA80", sections=["A-B"]))
    assert "2,000 t and 220 m in G, braked to 45 %, on the forfaitaire section A-B" in eased(office, draft)[-1]


def test_a_sections_80_percent_that_a_50_percent_train_escapes_as_ma90_draws_a_remark(office, draft):
    def ask_80_of(category):
        load(draft, table("forfait", "percent\n80\n", category=category, sections=["A-B", "B-A"]))

    store_lines()
    ask_80_of("MA100")
    assert remarks(office, draft) == [
        "Forfaitaire table “Annexe 2”: It asks 80 % of MA100, but a train braked to 50 % still leaves as MA90 on "
        "A-B, B-A. These have no table there: MA90, MA80."
    ]
    assert publish_by_rest(office, draft, accepting=False).status_code == 409
    ask_80_of("MA90")
    ask_80_of("MA80")
    assert remarks(office, draft) == []


def test_the_publish_page_counts_the_valid_bulletins_of_trains_that_have_not_left(railway, manager, draft):
    def issued(rank, **heading):
        vehicles = [{"number": locomotive_number(rank % 3 + 1)}, {"number": wagon_number(rank), "load_kg": 56_000}]
        return issue_tested(make_train(number=f"4000{rank}", vehicles=vehicles, **heading))

    assert "It outdates no valid bulletin" in text_of(manager.get(address(draft, "publish/")))
    bulletins = [*map(issued, range(1, 5)), issued(5, rulebook="sncf-1947", category="marchandises")]
    depart(None, bulletins[2].train_id, None)
    amend(bulletins[3].train, speed_kmh=60)
    assert list(map(state, bulletins)) == ["valid", "valid", "valid", "outdated", "valid"]
    shown = text_of(manager.get(address(draft, "publish/")))
    assert "it outdates 2 valid bulletins of trains that have not left" in shown
    assert "A train that has left keeps its book." in shown
    fill(manager, address(draft, "publish/"), {})
    assert list(map(state, bulletins)) == ["outdated", "outdated", "valid", "outdated", "valid"]


def test_retiring_a_book_changes_no_bulletin(office, bulletin):
    send(office, "PUT", "rulebooks/rfn/clearing/", {"retired": True})
    assert clearing.retired().has_book("rfn")
    assert state(bulletin) == "valid"
