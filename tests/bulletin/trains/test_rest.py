import datetime

from django.utils import timezone

from bulletin.accounts.models import Yard
from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.trains.models import Train
from tests.support.bulletins import amend
from tests.support.people import with_token
from tests.support.railway import wagon_number
from tests.support.rest import send
from tests.support.trains import consist, make_train, train_data

TEST = {"kind": "complet", "applied_by": "Driver", "watched_by": "Tail agent"}
UNBRAKED_TAIL = consist(w5={"brake_state": "isolated"})


def test_a_train_is_created_read_amended_and_deleted(api, railway):
    created = send(api, "POST", "trains/", train_data())
    address, body = created["Location"].removeprefix("/api/v1/"), created.json()
    assert (created.status_code, body["number"], body["verdict"], body["stage"]) == (
        201,
        "04712",
        "compliant",
        "to-test",
    )
    assert body["legs"][0]["result"]["totals"]["hauled_mass_t"] == 400
    assert send(api, "GET", address).json() == body

    assert send(api, "PUT", address, body["train"])["ETag"] == created["ETag"]
    amended = send(api, "PUT", address, {**body["train"], "vehicles": UNBRAKED_TAIL}, If_Match=created["ETag"])
    assert (amended.json()["verdict"], amended["ETag"]) == ("refused", '"2"')

    assert send(api, "DELETE", address, If_Match=created["ETag"]).status_code == 412
    assert send(api, "DELETE", address, If_Match=amended["ETag"]).status_code == 204
    assert send(api, "GET", address).status_code == 404
    log = send(api, "GET", f"log/?kind=train&key={body['id']}").json()["results"]
    assert [entry["text"] for entry in log] == [f"Train 04712: {done}" for done in ("deleted", "changed", "created")]


def test_trains_are_filtered_and_paged(api, railway):
    Yard.objects.create(code="MAN", name="Mantes")
    noon = datetime.datetime(2031, 1, 12, 12, tzinfo=timezone.get_default_timezone())
    for rank, changes in enumerate([{}, {"yard": "MAN"}, {"route": "steep"}]):
        make_train(number=str(rank), departure=(noon + datetime.timedelta(days=rank)).isoformat(), **changes)

    def numbers(query):
        return [train["number"] for train in send(api, "GET", f"trains/?{query}").json()["results"]]

    assert numbers("yard=MAN") == numbers("date=2031-01-13") == numbers("number=1") == ["1"]
    assert numbers("route=steep") == numbers("departs_from=2031-01-14T12:00") == ["2"]
    assert numbers("departs_before=2031-01-13T11:00Z") == ["0"]
    assert (numbers("changed_since=2000-01-01T00:00"), numbers("changed_since=2199-01-01T00:00")) == (
        ["0", "1", "2"],
        [],
    )
    first = send(api, "GET", "trains/?yard=VIL&limit=1").json()
    second = api.get(first["next"]).json()
    assert (first["count"], second["results"][0]["number"], second["next"]) == (2, "2", None)


def test_a_remedy_is_applied_then_undone(api, railway):
    address = f"trains/{make_train(vehicles=UNBRAKED_TAIL).pk}/"
    offered = send(api, "GET", f"{address}legs/1/remedies/").json()
    chosen = {"rank": 1, "fingerprint": offered["fingerprint"]}
    mended = send(api, "POST", f"{address}legs/1/remedies/", chosen).json()
    assert mended["verdict"] == offered["remedies"][0]["verdict"] != "refused"
    assert send(api, "POST", f"{address}legs/1/remedies/", chosen).status_code == 412
    assert send(api, "POST", f"{address}undo/").json()["verdict"] == "refused"
    assert send(api, "POST", f"{address}undo/").status_code == 409


def test_a_check_offers_remedies_that_pass_a_check(api, railway):
    document = {"number": "1", "rulebook": "rfn", "category": "MA100", "route": ["A-B"], "vehicles": UNBRAKED_TAIL}
    assert "remedies" not in send(api, "POST", "checks/", document).json()
    result = send(api, "POST", "checks/?remedies=true", document).json()
    assert result["verdict"] == "refused"
    best = result["remedies"][0]
    assert send(api, "POST", "checks/", best["train"]).json()["verdict"] == best["verdict"] != "refused"
    assert not Train.objects.exists()


def test_the_brake_test_that_is_due_is_recorded(api, train):
    leg = f"trains/{train.pk}/legs/1/"
    assert send(api, "GET", leg).json()["brake_test"]["due"]["met_by"] == ["complet"]
    assert send(api, "POST", f"{leg}brake-tests/", {**TEST, "kind": "continuite"}).status_code == 400
    assert send(api, "POST", f"{leg}brake-tests/", TEST, If_Match='"7"').status_code == 412
    recorded = send(api, "POST", f"{leg}brake-tests/", TEST).json()
    standing = send(api, "GET", leg).json()["brake_test"]
    assert (standing["valid"], standing["last"], standing["due"]) == (True, recorded, None)
    assert send(api, "GET", f"{leg}brake-tests/").json()["results"] == [recorded]


def test_the_setting_list_names_each_handle_and_is_what_an_issue_confirms(api, railway):
    train = make_train(
        route="steep", category="MA80", vehicles=consist(w1={"load_kg": 0}, w2={"brake_state": "isolated"})
    )
    listed = send(api, "GET", f"trains/{train.pk}/legs/1/settings/").json()
    assert [
        (each["regime"], each["lever"], each["brake_state"], each["mountain"]) for each in listed["settings"][:3]
    ] == [
        ("G", None, "on", False),
        ("G", "empty", "on", True),
        (None, None, "isolated", False),
    ]
    assert listed["mountain_sections"] == ["Clairval – Dent"]

    address = f"trains/{make_train(number='2').pk}/"
    send(api, "POST", f"{address}legs/1/brake-tests/", TEST)
    seen = send(api, "GET", f"{address}legs/1/settings/").json()["fingerprint"]
    assert seen == send(api, "GET", f"{address}legs/1/").json()["fingerprint"]
    for fingerprint, status in ((listed["fingerprint"], 412), (seen, 201)):
        confirmed = {"settings_confirmed": True, "seen": fingerprint}
        assert send(api, "POST", f"{address}bulletins/", confirmed).status_code == status


def test_the_figures_are_those_of_the_composer(api, desk, train):
    figures = send(api, "GET", f"trains/{train.pk}/legs/1/figures/").json()
    shown = desk.get(train, "physics/").context["figures"]
    assert max(stop["distance_m"] for stop in figures["stops"]) == shown.longest_m
    assert figures["spare_brakes"] == desk.get(train, "advice/").context["spare"]
    last = {"behind": 6, "mass_kg": 80_000, "held_t": 52, "holds": True, "runaway_kmh": 0}
    assert figures["breaks"][0]["rear_parts"][-1] == last


def test_an_unknown_vehicle_gives_no_empty_list_of_settings_or_figures(api, railway):
    train = make_train(vehicles=consist(w3={"number": wagon_number(99)}))
    for part in ("settings", "figures"):
        assert send(api, "GET", f"trains/{train.pk}/legs/1/{part}/").status_code == 409


def test_a_wagon_set_down_makes_a_second_leg(api, railway):
    address = f"trains/{make_train(vehicles=consist(w5={'leaves_after': 'A-B'})).pk}/"
    legs = send(api, "GET", address).json()["legs"]
    assert [leg["result"]["totals"]["wagons"] for leg in legs] == [5, 4]
    assert send(api, "GET", f"{address}legs/2/").json() == legs[1]
    assert send(api, "GET", f"{address}legs/3/").json()["errors"][0]["path"] == "leg"


def test_an_incident_isolates_the_brake_and_keeps_its_answer(api, train):
    address = f"trains/{train.pk}/"
    declared = send(api, "POST", f"{address}incidents/", {"vehicle": wagon_number(2), "section": 2}).json()
    assert (declared["section"], len(declared["outcome"]["sections"])) == ("Bourg – Clairval", 1)
    assert send(api, "GET", f"{address}incidents/").json()["results"] == [declared]
    assert send(api, "GET", address).json()["train"]["vehicles"][2]["brake_state"] == "isolated"

    assert declared["still_holds"]
    amend(train, speed_kmh=60)
    assert not send(api, "GET", f"{address}incidents/").json()["results"][0]["still_holds"]


def test_holding_names_the_screw_brakes_of_a_rake(api, railway):
    train = make_train(rulebook="sncf-1947", category="marchandises")
    held = send(api, "GET", f"trains/{train.pk}/legs/1/holding/?first=3&gradient_permille=7.5").json()
    assert held["kind"] == "holds"
    assert held["vehicles"] == [wagon_number(position - 1) for position in held["positions"]] != []
    assert 20 * len(held["positions"]) >= held["required_t"]


def test_a_token_does_no_more_than_its_scopes(railway):
    assert (
        send(
            with_token(create_token("planning", [Ability.READ, Ability.PLAN])), "POST", "trains/", train_data()
        ).status_code
        == 403
    )


def test_an_agents_token_creates_trains_in_their_yard_alone(agent, railway):
    Yard.objects.create(code="MAN", name="Mantes")
    tablet = with_token(create_token("tablet", user=agent))
    assert [send(tablet, "POST", "trains/", train_data(yard=code)).status_code for code in ("VIL", "MAN")] == [201, 403]
