"""What someone would do after an upgrade. It runs in the upgraded site's process."""

import json

from django.apps import apps
from django.test.utils import setup_test_environment

from bulletin.accounts.models import User
from bulletin.issued.models import Bulletin
from bulletin.timetables.models import Run
from bulletin.timetables.runs import perform_next
from regles.models import Draft
from tests.support.bulletins import issue_tested
from tests.support.people import make_user, signed_in
from tests.support.trains import make_train

LISTS = ["/", "/bulletins/", "/journal/", "/timetable/", "/rulebooks/", "/bench/ratings/"]


def look_around():
    """Prints the rows that it finds in each table, then what it could open, finish and issue."""
    rows = {model._meta.db_table: list(model._base_manager.all()) for model in apps.get_models(True)}
    counts = {table: len(found) for table, found in rows.items()}
    addresses = [row.get_absolute_url() for found in rows.values() for row in found if hasattr(row, "get_absolute_url")]
    addresses += [f"/rulebooks/draft.{draft.pk}/" for draft in Draft.objects.all()]
    addresses += [f"/bulletins/{bulletin.pk}/pdf/?archive" for bulletin in Bulletin.objects.all()]
    addresses += [f"/b/{bulletin.code}" for bulletin in Bulletin.objects.all()]
    setup_test_environment()
    client = signed_in(User.objects.get(username="agent"))
    statuses = {address: client.get(address).status_code for address in [*LISTS, *addresses]}
    administrator = signed_in(make_user("administrator", name="after the upgrade"))
    statuses |= {address: administrator.get(address).status_code for address in statuses if "/webhooks/" in address}
    while perform_next():
        pass
    runs = [[run.state, run.counts["invalid"]] for run in Run.objects.all()]
    issued = issue_tested(make_train(number="after the upgrade")).reference
    print(json.dumps({"counts": counts, "statuses": statuses, "runs": runs, "issued": issued}))
