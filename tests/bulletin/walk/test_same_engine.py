"""Under Pyodide in Chromium, the engine gives the server's results, by the way that a phone goes."""

import json

import pytest
from django.utils import timezone, translation

from benchmarks.support.trains import traffic
from bulletin.issued.issuing import issue
from bulletin.issued.running import depart
from bulletin.trains.core.remedying import name_of
from bulletin.trains.journeys import judge
from bulletin.trains.remedies import remedies_for
from bulletin.walk.copying import Copier
from tests.support.railway import store_border
from tests.support.trains import consist, make_train, pass_test
from vehicles.reading.exact_json import dumps

pytestmark = pytest.mark.usefixtures("with_runtime", "railway")

GENERATED = 500
ONLY_THE_SERVER_SAYS = ("ruling", "stage")
ON_THE_DEVICE = """async ([answer, language]) => {
  const { trains: [held], books } = JSON.parse(answer);
  await engine.call("hold_train", { train: held.copy, books, language });
  const legs = [];
  for (const { leg_start } of held.views) {
    const { refusals, ...view } = await engine.call("view", { queue: [], leg_start, now_ms: held.as_of_ms });
    const { result, remedies } = await engine.call("advice", { queue: [], leg_start });
    legs.push({ view, result, remedies: remedies.map(({ name }) => name) });
  }
  return JSON.stringify(legs);
}"""


@pytest.fixture
def compare(phone, agent):
    """Gives the verdict of the train's first leg."""
    phone.page.goto("/walk/en/")
    phone.wait_until("engine.state === 'ready'")

    def compared(train, language="en"):
        with translation.override(language):
            copier, journey = Copier(agent), judge(train)
            [held] = copier.copies_of([train])
            on_the_server = [
                {
                    "view": {name: value for name, value in view.items() if name not in ONLY_THE_SERVER_SAYS},
                    "result": leg.assessment.as_dict(language),
                    "remedies": list(map(name_of, remedies_for(journey, leg))),
                }
                for view, leg in zip(held["views"], journey.legs, strict=True)
            ]
        answer = dumps({"trains": [held], "books": copier.books}).decode()
        on_the_device = json.loads(phone.page.evaluate(ON_THE_DEVICE, [answer, language]))
        assert on_the_device == json.loads(dumps(on_the_server)), train.number
        return on_the_device[0]["result"]["verdict"]

    return compared


def stored(document, number):
    given = {name: value for name, value in document.items() if name not in ("date", "route")}
    return make_train(**given | {"number": str(number), "route": None, "sections": document["route"]})


def test_on_every_shared_case(compare, reference_dir):
    cases = [json.loads(line) for line in (reference_dir / "cases" / "cases.jsonl").read_text().splitlines()]
    verdicts = [compare(stored(case["train"], number)) for number, case in enumerate(cases)]
    assert verdicts == [case["expect"]["verdict"] for case in cases]
    assert len(verdicts) >= 42


@pytest.mark.slow
def test_on_generated_trains_in_both_languages(compare):
    documents = traffic(GENERATED, vehicles=(5, 30), faulty=0.4)
    verdicts = [compare(stored(each, number), ("en", "fr")[number % 2]) for number, each in enumerate(documents)]
    assert len(verdicts) == GENERATED
    assert set(verdicts) == {"compliant", "restricted", "refused"}


def test_on_registered_wagons_with_several_legs_and_across_a_border(compare):
    store_border()
    set_down = consist(8, w7={"leaves_after": "A-B"}, w8={"leaves_after": "A-B"}, w6={"brake_state": "isolated"})
    assert compare(make_train(vehicles=set_down), "fr") == "compliant"
    crossing = make_train(number="abroad", route="abroad", vehicles=consist(8, w3={"weighed_load_kg": 10_000}))
    compare(crossing)
    pass_test(crossing)
    issue(None, crossing.pk, settings_confirmed=True)
    depart(None, crossing.pk)
    crossing.refresh_from_db()
    assert crossing.departed_at <= timezone.now()
    compare(crossing)
