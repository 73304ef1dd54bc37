import math
import re

import pytest
import yaml
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from bulletin.issued.issuing import withdraw
from bulletin.monitoring import traffic
from bulletin.site import environment
from bulletin.timetables import runs
from tests.support.bulletins import issue_tested
from tests.support.people import with_token
from tests.support.processes import ROOT
from tests.support.timetables import check, consist, plan, store_plans
from vehicles.reading.faults import InputError

TOKEN = "a-token-for-the-scraper"


@pytest.fixture(autouse=True)
def _metrics_on(settings, db):
    settings.METRICS_TOKEN = TOKEN


def families():
    return list(text_string_to_metric_families(with_token(TOKEN).get("/metrics").text))


def scrape():
    samples = (each for family in families() for each in family.samples)
    return {(each.name.removeprefix("bulletin_"), *sorted(each.labels.values())): each.value for each in samples}


def test_only_their_own_token_opens_them(api, settings):
    assert {each.get("/metrics").status_code for each in (Client(), api, with_token("é" + TOKEN))} == {401}
    assert with_token(TOKEN).get("/metrics", headers={"Host": "10.0.0.7:8000"}).status_code == 200
    settings.METRICS_TOKEN = ""
    assert with_token("").get("/metrics").status_code == 404


def test_a_short_token_is_refused_and_not_shown(monkeypatch):
    monkeypatch.setenv("BULLETIN_METRICS_TOKEN", "hidden")
    with pytest.raises(InputError, match="BULLETIN_METRICS_TOKEN: Expected at least 16") as caught:
        environment.metrics_token()
    assert "hidden" not in str(caught.value)


def test_no_label_comes_from_the_caller(api):
    before = scrape()
    for rank in range(3):
        api.get(f"/api/v1/trains/{rank}/")
        api.generic(f"ODD{rank}", f"/nowhere/{rank}/")
        api.get(f"/static/nothing-{rank}.css")
    added = {key[1:]: value - before.get(key, 0) for key, value in scrape().items() if key[0] == "requests_total"}
    assert {key: value for key, value in added.items() if value} == {
        ("404", "GET", "api:train"): 3,
        ("404", "other", "unmatched"): 3,
        ("404", "GET", "static"): 3,
        ("200", "GET", "metrics"): 1,
    }


def test_they_tell_of_bulletins_runs_and_workers(train):
    assert ("last_run_age_seconds",) not in scrape()
    withdraw(None, issue_tested(train).pk, "A mistake")
    store_plans(plan(), plan("47316", vehicles=consist(99)))
    check()
    runs.start_run(None)
    expected = {
        ("database_up",): 1,
        ("recent_bulletins", "compliant"): 1,
        ("recent_bulletins", "restricted"): 0,
        ("recent_bulletins_withdrawn",): 1,
        ("last_run_state", "waiting"): 1,
        ("last_run_state", "finished"): 0,
        ("last_finished_run_trains", "compliant"): 1,
        ("last_finished_run_trains", "refused"): 1,
        ("nightly_run_state", "none"): 1,
        ("steps_waiting",): 1,
        ("heartbeat_age_seconds", "worker"): math.inf,
    }
    figures = scrape()
    assert {key: figures[key] for key in expected} == expected


def test_a_new_process_takes_a_dead_ones_files_and_a_new_server_starts_from_nothing(tmp_path):
    (first, first_lock), (second, second_lock) = traffic._take_slot(tmp_path), traffic._take_slot(tmp_path)
    (counts := tmp_path / "counter_0.db").touch()
    first_lock.release()
    third, third_lock = traffic._take_slot(tmp_path)
    assert (first, second, third, counts.exists()) == (0, 1, 0, True)
    second_lock.release()
    third_lock.release()
    assert (traffic._take_slot(tmp_path)[0], counts.exists()) == (0, False)


def test_the_manual_lists_every_metric_and_alerts_on_no_other(settings, redis_server):
    settings.REDIS_URL = redis_server.url
    scrape()
    served = {each.name + ("_total" if each.type == "counter" else "") for each in families()}
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    assert set(re.findall(r"^\| `(bulletin_\w+)`", manual, re.MULTILINE)) == served
    (group,) = yaml.safe_load(re.search(r"```yaml\n(groups:.*?)```", manual, re.DOTALL)[1])["groups"]
    watched = {name for rule in group["rules"] for name in re.findall(r"bulletin_\w+", rule["expr"])}
    assert {name.removesuffix("_bucket") for name in watched} <= served
