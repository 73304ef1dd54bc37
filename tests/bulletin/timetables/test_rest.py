import pytest

from bulletin.accounts.roles import Ability
from bulletin.accounts.tokens import create_token
from bulletin.api.json import ExactRenderer
from bulletin.timetables import api as timetable_api
from bulletin.timetables import report, runs
from bulletin.timetables.models import Plan, Run
from bulletin.trains.models import Train
from tests.support.people import with_token
from tests.support.timetables import check, consist, day, plan, store_plans

pytestmark = pytest.mark.usefixtures("railway")


def post(client, address, body=None):
    return client.post(f"/api/v1/{address}", ExactRenderer().render(body), content_type="application/json")


def test_plans_are_loaded_listed_and_removed(api):
    plans = [plan("1", weekdays=[2]), plan("2", departure="06:00")]
    assert post(api, "plans/", {"plans": plans}).json() == {"created": 2, "updated": 0, "unchanged": 0}
    (found,) = api.get("/api/v1/plans/?day=2027-01-11").json()["results"]
    assert found["plan"] == plans[1]
    address = f"/api/v1/plans/{found['id']}/"
    assert api.get(address).json() == found
    assert (api.delete(address).status_code, api.get(address).status_code) == (204, 404)


def test_one_bad_plan_refuses_the_batch(api):
    answer = post(api, "plans/", {"plans": [plan("1"), plan("2", route="nowhere")]})
    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (400, "plans[1].route")
    assert not Plan.objects.exists()


def test_a_run_is_started_followed_and_read(api):
    store_plans(
        plan("1", vehicles=consist(1, 2)),
        plan("2", vehicles=[*consist(1, 3), {**consist(4)[1], "brake_state": "isolated"}]),
    )
    started = post(api, "runs/", {"first_day": day(0), "days": 1})
    assert (started.status_code, started.json()["state"]) == (202, "waiting")
    assert post(api, "runs/", {"first_day": day(0), "days": 1}).status_code == 409
    address = f"/api/v1/runs/{runs.wait(Run.objects.get()).pk}/"

    summary = report.RunSummary.model_validate(api.get(address).json())
    assert (summary.state, summary.counts.compliant, summary.counts.refused, summary.clashes) == ("finished", 1, 1, 1)
    (failing,) = api.get(f"{address}results/?show=failing").json()["results"]
    reviewed = timetable_api.ReviewedResult.model_validate(api.get(f"{address}results/{failing['id']}/").json())
    assert (reviewed.number, reviewed.change, reviewed.cause) == ("2", "new", "tail-unbraked")
    assert reviewed.remedies[0].verdict != "refused"
    assert api.get(f"{address}causes/").json()["results"][0]["title"] == "Last vehicle unbraked"
    assert report.RunClash.model_validate(api.get(f"{address}clashes/").json()["results"][0]).other_number == "1"
    assert len(api.get(f"{address}export/?verdict=refused").text.splitlines()) == 2


def test_only_a_run_in_progress_can_be_cancelled(api):
    assert post(api, f"runs/{check().pk}/cancel/").status_code == 409
    assert post(api, f"runs/{runs.start_run(None).pk}/cancel/").json()["state"] == "cancelled"


def test_a_train_is_started_from_its_plan(api):
    store_plans(plan(departure="23:50"))
    asked = {"number": "47315", "date": day(0)}
    assert post(api, "plans/start/", {**asked, "date": day(-1)}).json()["errors"][0]["path"] == "number"
    assert post(api, "plans/start/", asked).json()["errors"][0]["path"] == "yard"
    assert post(api, "plans/start/", {**asked, "yard": "VIL"}).json()["id"] == Train.objects.get().pk
    assert post(api, "plans/start/", {**asked, "yard": "VIL"}).status_code == 409


@pytest.mark.parametrize("address", ["plans/", "plans/start/", "runs/", "runs/1/cancel/"])
def test_a_token_that_may_only_read_changes_nothing(address):
    assert post(with_token(create_token("viewer", [Ability.READ])), address, {}).status_code == 403
