"""What a refused or stopped train is told to do: a 90 t locomotive and ten wagons of 80 t, braked 52 t."""

import json

import pytest
from django.utils import timezone

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.books import changes
from bulletin.books.publishing import Review, publish
from bulletin.trains.models import Incident
from regles.engine import Book
from tests.bulletin.books.builders import published, text_of
from tests.support.bulletins import issue_tested, state
from tests.support.notation import document
from tests.support.people import signed_in, with_token
from tests.support.railway import WAGON, european, wagon_number
from tests.support.rest import send
from tests.support.trains import consist, make_train
from vehicles.models import Defect
from vehicles.numbers import display

pytestmark = pytest.mark.usefixtures("railway")

ASKED = "Check each number, then give the missing figures: vehicles 12 to 15."


def result(api, train):
    return send(api, "GET", f"trains/{train.pk}/").json()["legs"][0]["result"]


def offered(api, train):
    return send(api, "GET", f"trains/{train.pk}/legs/1/remedies/").json()


def apply_first(api, train):
    chosen = {"rank": 1, "fingerprint": offered(api, train)["fingerprint"]}
    return send(api, "POST", f"trains/{train.pk}/legs/1/remedies/", chosen).json()


def report(caller, train, wagon):
    return send(caller, "POST", f"trains/{train.pk}/incidents/", {"vehicle": wagon_number(wagon), "section": 2})


def page(user, train, name, language="en"):
    return signed_in(user, language).get(f"{train.get_absolute_url()}{name}/")


def limit_hauled_mass(tonnes):
    draft = changes.copy_book(None, "rfn", None)
    data = changes.book_of(draft).as_data()
    for index in data["indices"]["categories"].values():
        index["hauled"] = {"plain": {"value": tonnes, "unit": "t", "basis": "O", "source": "project"}}
    changes.replace_book(None, draft, Book.model_validate(data))
    publish(None, draft, timezone.localdate(), accepted_remarks=Review(draft).remarks_key)


def test_a_hauled_mass_above_an_operators_limit_has_its_code_and_one_wagon_to_set_off(api):
    # 700 t hauled. The two at the tail weigh 30 t each, so both would not be enough.
    limit_hauled_mass(630)
    light = {"load_kg": 6000}
    train = make_train(vehicles=consist(10, w9=light, w10=light))
    assert [found["code"] for found in result(api, train)["findings"] if found["severity"] == "error"] == ["too-heavy"]
    assert offered(api, train)["remedies"][0]["summary"].startswith("Set off: vehicle 9 (wagon 8)")
    mended = apply_first(api, train)
    assert (mended["verdict"], mended["legs"][0]["result"]["totals"]["hauled_mass_t"]) == ("compliant", 620)


def test_twenty_weak_wagons_are_a_train_to_split(api):
    weak = {"markings": {**WAGON, "brake": {"device": "fixed", "steps": [{"G": 26, "P": 26}]}}}
    train = make_train(vehicles=consist(20, **{f"w{rank}": weak for rank in range(1, 21)}))
    (remedy,) = offered(api, train)["remedies"]
    assert remedy["summary"].startswith("As a last choice, split the train: of 20 hauled vehicles it keeps ")
    assert "Set off" not in remedy["summary"]


def test_unknown_wagons_are_asked_for_their_figures_and_never_set_off(api, agent):
    strangers = [{"number": european(33807929400 + rank)} for rank in range(4)]
    train = make_train(vehicles=[*consist(10), *strangers])
    assert (offered(api, train)["remedies"], offered(api, train)["question"]) == ([], ASKED)
    advice = page(agent, train, "advice").text
    assert "The figures of 4 vehicles are missing" in advice
    assert f"{train.get_absolute_url()}figures/" in advice
    assert "Set off" not in advice
    assert "No setting or shunting" not in advice


def test_a_check_asks_for_the_figures_of_unknown_wagons(api, site, tmp_path):
    train = document("loco 90t G=70, 10 × wagon 80t G=52, 4 × unknown")
    path = tmp_path / "train.json"
    path.write_text(json.dumps(train))
    assert site.run("check", path, "--remedies", "--lang", "en").stdout.endswith(f"{ASKED}\n")
    printed = json.loads(site.run("check", path, "--remedies", "--lang", "en", "--format", "json").stdout)
    for answer in (printed, send(api, "POST", "checks/?remedies=true", train).json()):
        assert (answer["remedies"], answer["question"]) == ([], ASKED)


def test_a_failed_tail_brake_is_answered_with_its_cause_then_what_lets_the_train_go_on(api, agent):
    train = make_train(vehicles=consist(10))
    issue_tested(train)
    outcome = report(api, train, 10).json()["outcome"]
    cause = f"The last vehicle must be braked: vehicle 11 (wagon 10), no. {display(wagon_number(10))}."
    assert (outcome["kind"], outcome["causes"]) == ("undecided", [cause])
    assert outcome["summary"].startswith(f"{cause} The train may not go on")
    swap, set_off = outcome["remedies"]
    assert swap["summary"].startswith("Swap vehicle 10 (wagon 9)")
    assert set_off["summary"].startswith("Set off: vehicle 11 (wagon 10)")
    assert swap["sections"] == set_off["sections"] == [{"name": "Bourg – Clairval", "speed_kmh": 100}]

    text = text_of(page(agent, train, "line"))
    assert text.index(cause) < text.index("What would let it go on") < text.index("Swap") < text.index("Then due")
    assert "Indécidable" not in page(agent, train, "line", "fr").text


@pytest.mark.parametrize(("rank", "kind"), [(1, "partiel"), (2, None)])
def test_the_test_that_a_remedy_announces_is_the_one_due_once_it_is_done(api, rank, kind):
    train = make_train(vehicles=consist(10))
    issue_tested(train)
    announced = report(api, train, 10).json()["outcome"]["remedies"][rank - 1]
    now = offered(api, train)
    assert now["remedies"][rank - 1]["summary"] == announced["summary"]
    chosen = {"rank": rank, "fingerprint": now["fingerprint"]}
    (leg,) = send(api, "POST", f"trains/{train.pk}/legs/1/remedies/", chosen).json()["legs"]
    due, test = leg["brake_test"]["due"] or {}, announced["brake_test"] or {}
    assert due.get("kind") == test.get("kind") == kind
    watched = [leg["result"]["vehicles"][position - 1]["number"] for position in due.get("positions", [])]
    assert watched == test.get("vehicles", [])


def test_an_incident_says_that_the_train_has_left_so_it_keeps_its_book(api):
    train = make_train(vehicles=consist(10))
    issue_tested(train)
    version = result(api, train)["rulebook"]["version"]
    report(api, train, 4)
    published(80)
    train.refresh_from_db()
    assert train.departed_at is not None
    assert result(api, train)["rulebook"]["version"] == version
    assert send(api, "GET", f"trains/{train.pk}/incidents/").json()["results"][0]["still_holds"]


def test_an_incident_that_is_refused_does_not_send_the_train_off(api):
    train = make_train(vehicles=consist(10))
    bulletin = issue_tested(train)
    assert report(api, train, 15).status_code == 400
    train.refresh_from_db()
    assert (train.departed_at, state(bulletin)) == (None, "valid")


def test_a_second_incident_starts_from_the_setting_list_of_the_new_bulletin(api):
    # Of four wagons that brake only in P, the allowance has room for three. The first takes the failed one's place.
    only_in_p = {"markings": {**WAGON, "brake": {"device": "fixed", "steps": [{"P": 52}]}}}
    train = make_train(vehicles=consist(10, **{f"w{rank}": only_in_p for rank in range(1, 5)}))
    issue_tested(train)
    report(api, train, 3)
    issue_tested(train)
    assert report(api, train, 7).json()["outcome"]["sections"][0]["speed_kmh"] == 90


def test_an_incident_stored_before_answers_had_remedies_still_opens(api, agent):
    train = make_train(vehicles=consist(10))
    report(api, train, 10)
    Incident.objects.update(
        outcomes={
            language: {key: outcome[key] for key in ("kind", "summary", "working", "sections")}
            for language, outcome in Incident.objects.get().outcomes.items()
        }
    )
    (incident,) = send(api, "GET", f"trains/{train.pk}/incidents/").json()["results"]
    assert (incident["outcome"]["remedies"], incident["defect_recorded"]) == ([], None)
    text = text_of(page(agent, train, "line"))
    assert "May not run" in text
    assert "No defect was recorded" not in text
    assert "No setting or shunting" not in text


def test_a_token_without_register_isolates_the_brake_and_is_told_that_no_defect_was_recorded(api, agent):
    train = make_train(vehicles=consist(10))
    bulletin = issue_tested(train)
    answer = report(with_token(create_token("tablet", [Ability.READ, Ability.COMPOSE])), train, 4)
    assert (answer.status_code, answer.json()["defect_recorded"]) == (201, False)
    assert answer.json()["warning"].startswith("No defect was recorded")
    assert result(api, train)["vehicles"][4]["brake_state"] == "isolated"
    assert (state(bulletin), Defect.objects.count()) == ("outdated", 0)
    assert "No defect was recorded" in text_of(page(agent, train, "line"))

    with_the_right = report(api, train, 6).json()
    assert (with_the_right["defect_recorded"], with_the_right["warning"], Defect.objects.count()) == (True, None, 1)
