import os

import pytest
from django.utils import translation
from hypothesis import HealthCheck, settings

from vehicles import i18n

pytest.register_assert_rewrite("tests.support")
pytest_plugins = [
    "tests.support.services",
    "tests.support.processes",
    "tests.support.people",
    "tests.support.trains",
    "tests.support.browser",
    "tests.support.phone",
    "tests.support.world",
    "tests.support.sealed",
    "tests.support.bulletins",
    "tests.support.running",
    "tests.support.desk",
    "tests.support.timetables",
]

STARTING_PROCESSES = {"browser", "site", "postgres_site"}
USING_THE_DATABASE = {"db", "transactional_db", "live_server", "django_db_setup"}

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_english():
    """Tests read English unless they ask for French."""
    i18n.follow_language(translation.get_language)
    with translation.override("en"):
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if not STARTING_PROCESSES.isdisjoint(item.fixturenames):
            item.add_marker("slow")
        if item.get_closest_marker("django_db") or not USING_THE_DATABASE.isdisjoint(item.fixturenames):
            item.add_marker("database")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has every service, so a skip there hides a fault."""
    report = yield
    if report.skipped and os.environ.get("BULLETIN_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped, where every test must run: {report.longrepr}"
    return report
