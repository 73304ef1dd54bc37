import pytest

from bulletin.accounts.tokens import create_token
from regles.physics.catalogue import CALCULATIONS
from tests.support.bench import figures
from tests.support.people import with_token
from tests.support.railway import store_vehicles
from vehicles.models import VehicleType

JSON = "application/json"
RATING = {"calculation": "wagon-trial", "inputs": CALCULATIONS["wagon-trial"].example, "type": "Eaos", "step": 2}


@pytest.fixture
def manager(db):
    store_vehicles(wagons=0, locomotives=0)
    return with_token(create_token("design-office", ["read", "rules"]))


def test_every_listed_example_is_answered_unrounded(api):
    listed = api.get("/api/v1/calculations/").json()["results"]
    assert len(listed) == len(CALCULATIONS)
    for each in listed:
        found = api.post(f"/api/v1/calculations/{each['name']}/", each["example"], JSON).json()
        assert figures(each["name"]).model_dump(mode="json").items() <= found.items()
        assert found["source"] == each["source"]


def test_a_value_out_of_range_is_a_problem_that_names_the_range(api):
    response = api.post("/api/v1/calculations/uic-stop-limit/", {"speed_kmh": 80, "braking": 0.3}, JSON)
    assert response.status_code == 400
    assert response.json()["errors"] == [
        {"path": "speed_kmh", "message": "Expected a number from 30 to 60 km/h, found 80."}
    ]


def test_a_rating_is_saved_listed_and_reported(manager):
    saved = manager.post("/api/v1/ratings/", RATING, JSON).json()
    assert saved["inscribed"] == [{"step": 2, "regime": regime, "braked_t": 54} for regime in "GP"]
    assert "design-office" in saved["approved_by"]
    assert VehicleType.objects.get(code="Eaos").steps[1]["P"] == 54
    assert manager.get("/api/v1/ratings/?type=Eaos").json()["results"] == [saved]
    assert manager.get("/api/v1/ratings/?type=BB").json()["count"] == 0
    assert manager.get(f"/api/v1/ratings/{saved['id']}/report/").content.startswith(b"%PDF")
    assert manager.get(f"/api/v1/ratings/{10**30}/report/").status_code == 404


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"calculation": "trial"}, "calculation"),
        ({"inputs": {**RATING["inputs"], "blocks": 0}}, "inputs.blocks"),
        ({"inputs": {**RATING["inputs"], "runs": RATING["inputs"]["runs"][1:]}}, ""),
        ({"type": "Nothing"}, "type"),
        ({"step": None}, "step"),
    ],
)
def test_a_refused_rating_changes_nothing(manager, changes, path):
    response = manager.post("/api/v1/ratings/", {**RATING, **changes}, JSON)
    assert (response.status_code, response.json()["errors"][0]["path"]) == (400, path)
    assert VehicleType.objects.get(code="Eaos").steps[1]["P"] == 52


def test_only_a_token_that_keeps_the_rules_approves_a_rating(manager):
    composing = with_token(create_token("yard-system", ["read", "compose", "register", "plan"]))
    assert composing.post("/api/v1/ratings/", RATING, JSON).status_code == 403
    assert manager.post("/api/v1/ratings/", RATING, JSON).status_code == 201


def test_a_trial_never_raises_what_the_k_factor_gave_the_type(manager):
    by_k = {**RATING, "calculation": "block-braked-mass", "inputs": CALCULATIONS["block-braked-mass"].example}
    assert manager.post("/api/v1/ratings/", by_k, JSON).status_code == 201
    assert "gave this type 51 t" in manager.post("/api/v1/ratings/", RATING, JSON).json()["errors"][0]["message"]
    capped = {**RATING, "inputs": {**RATING["inputs"], "k_factor_t": 51.88}}
    assert manager.post("/api/v1/ratings/", capped, JSON).json()["inscribed"][0]["braked_t"] == 51
