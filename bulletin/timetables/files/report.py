"""A run's results as a spreadsheet."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _

from bulletin.formats.sheets import Format, write_grid
from bulletin.timetables import causes
from bulletin.timetables.models import Result, Run
from bulletin.timetables.tables import one_moment
from bulletin.web.downloads import sheet_response
from vehicles.i18n import Message, current_language
from vehicles.reading.faults import refusal

MOST_XLSX_ROWS = 2**20 - 1


def download(run: Run, results: QuerySet[Result], format: Format) -> HttpResponse:
    if format == "xlsx" and results.count() > MOST_XLSX_ROWS:
        raise refusal(Message("A workbook holds at most {most} rows. Filter, or take the CSV.", most=MOST_XLSX_ROWS))
    # Behind a pooler, a cursor lives only as long as its transaction.
    with one_moment():
        return sheet_response(write_grid(_lines(results), format), format, f"run {run.pk} {run.days[0]}")


def _lines(results: QuerySet[Result]) -> Iterator[list[object]]:
    language = current_language()
    yield [
        *(_("Train"), _("Date"), _("Departure"), _("Yard"), _("Route"), _("Category"), _("Rule book"), _("Verdict")),
        *(_("Since the run before"), _("Speed (km/h)"), _("Mass (t)"), _("Length (m)"), _("Braked weight (t)")),
        *(_("One failed brake would slow it"), _("Cause"), _("Owed to"), _("Findings")),
    ]
    for each in results.iterator(2000):
        yield [
            *(each.number, each.day, each.departure, each.yard, each.route_name, each.category, each.rulebook),
            *(each.get_verdict_display(), each.get_change_display(), each.speed_kmh, each.mass_t, each.length_m),
            *(each.braked_t, each.fragile, causes.title(each.cause), each.subject),
            " ".join(finding["message"] for finding in each.findings_in(language)),
        ]
