"""Figures for Prometheus. Their token is a setting and not a row, so that a scrape works with the database down."""

import logging
import secrets
from collections.abc import Iterator

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from prometheus_client import Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from bulletin import __version__
from bulletin.accounts.tokens import bearer_secret
from bulletin.monitoring import traffic
from bulletin.site.gauges import GAUGES, Reading
from bulletin.timetables.heartbeats import take_pulse

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
PLAIN_TEXT = "text/plain; charset=utf-8"

logger = logging.getLogger(__name__)


@login_not_required
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        return HttpResponse(_("Metrics are off. Set BULLETIN_METRICS_TOKEN to turn them on."), PLAIN_TEXT, 404)
    if not secrets.compare_digest((bearer_secret(request) or "").encode(), settings.METRICS_TOKEN.encode()):
        detail = _("Send the value of BULLETIN_METRICS_TOKEN as a bearer token.")
        return HttpResponse(detail, PLAIN_TEXT, 401, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(_Site()), CONTENT_TYPE)


class _Site(Collector):
    def collect(self) -> Iterator[Metric]:
        yield _family("build_info", "The release.", {__version__: 1}, "version")
        yield from _from_database()
        yield from _from_broker()
        yield from traffic.collect()


def _from_database() -> list[Metric]:
    try:
        families = [_family(gauge.name, gauge.meaning, gauge.read(), gauge.label) for gauge in GAUGES]
    except (DatabaseError, InterfaceError) as error:
        logger.error("The database is down: %s", error)
        families = []
    return [_family("database_up", "1 while the database answers.", bool(families)), *families]


def _from_broker() -> Iterator[Metric]:
    pulse = take_pulse()
    if pulse.broker != "none":
        yield _family("broker_up", "1 while Redis answers.", pulse.broker == "ok")
    ages = {str(role): age for role, age in pulse.ages.items()}
    yield _family("heartbeat_age_seconds", "Since any process in this role was last heard.", ages, "role")


def _family(name: str, meaning: str, reading: Reading, label: str = "") -> Metric:
    family = GaugeMetricFamily(f"bulletin_{name}", meaning, labels=[label] if label else [])
    if isinstance(reading, (int, float)):
        family.add_metric([], reading)
    elif reading:
        for value, figure in reading.items():
            family.add_metric([value], figure)
    return family
