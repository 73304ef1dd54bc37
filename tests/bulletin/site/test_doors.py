"""The command, REST, the composer and the nightly run give one result. The seed is fixed, so a failure comes back."""

import datetime
import json
from html import unescape
from random import Random

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags

from benchmarks.support.trains import faulty_train, sound_train
from bulletin.formats.wagon_lists import write_wagon_list
from bulletin.web.figures import figure
from tests.support.people import signed_in
from tests.support.processes import SAMPLES
from tests.support.rest import send
from tests.support.timetables import check, store_plans
from tests.support.trains import make_train
from vehicles.reading.exact_json import dumps

DAY = "2031-01-12"


def documents(count):
    random = Random(4)
    for rank in range(count):
        data = random.choice([sound_train, faulty_train])(random, random.randint(2, 25))
        yield {**data, "number": str(rank), "date": DAY}


def plain(text):
    return " ".join(unescape(text).split())


def composed(browser, document):
    """The composer's page, once the vehicles have been brought to it as a spreadsheet."""
    heading = {key: document.get(key) for key in ("number", "rulebook", "category", "braking")}
    train = make_train(**heading, departure=f"{DAY}T12:00", route=None, sections=document["route"], vehicles=[])
    sheet = SimpleUploadedFile("list.csv", write_wagon_list(document["vehicles"], "csv", "fr"))
    form = {"revision": train.revision, "file": sheet, "load_unit": "t"}
    assert browser.post(f"{train.get_absolute_url()}paste/", form).status_code == 302
    return browser.get(train.get_absolute_url())


def checked_at_night(documents):
    """Each train's result in a run of the timetable, by its number."""
    store_plans(*documents)
    return {result.number: result for result in check(datetime.date.fromisoformat(DAY)).results.all()}


def assert_stored_as(stored, result):
    totals = result["totals"]
    assert (stored.verdict, stored.speed_kmh) == (result["verdict"], result["speed_kmh"])
    assert (stored.mass_t, stored.length_m, stored.braked_t) == (
        totals["mass_t"],
        totals["length_m"],
        totals["braked_t"],
    )
    kept = [(code, english) for code, _, _, english in json.loads(stored.findings or "[]")]
    assert sorted(kept) == sorted((finding["code"], finding["message"]) for finding in result["findings"])


def test_the_four_doors_give_one_result(site, api, agent):
    trains, browser = list(documents(24)), signed_in(agent)
    printed = site.run("check", "-", "--lines", "--format", "json", stdin="\n".join(map(json.dumps, trains)))
    results = [json.loads(line) for line in printed.stdout.splitlines()]
    assert {result["verdict"] for result in results} == {"compliant", "restricted", "refused"}
    at_night = checked_at_night(trains)
    for document, result in zip(trains, results, strict=True):
        assert_stored_as(at_night[document["number"]], result)
        assert api.post("/api/v1/checks/", document, "application/json").json() == result
        page = composed(browser, document)
        assert json.loads(dumps(page.context["leg"].assessment.as_dict("en"))) == result
        shown = plain(strip_tags(page.text))
        assert plain(f"Braked{figure(result['totals']['braked_t'])} t") in shown
        assert ("May not leave" in shown) == (result["verdict"] == "refused")
        assert [finding["message"] for finding in result["findings"] if plain(finding["message"]) not in shown] == []


def test_a_real_train_gives_its_figures_by_rest(api):
    result = send(api, "POST", "checks/", json.loads((SAMPLES / "40030.json").read_text())).json()
    assert {"wagons": 16, "mass_t": 1221, "length_m": 444, "braked_t": 1185}.items() <= result["totals"].items()
    assert (result["verdict"], result["sections"][0]["required_t"]) == ("compliant", 733)
