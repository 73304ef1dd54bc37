import io

import pytest
from django.core.management import call_command

from bulletin.backups.restoring import restore_site
from bulletin.backups.saving import save
from bulletin.issued.issuing import withdraw
from bulletin.webhooks import changes
from bulletin.webhooks.models import Delivery, Receiver
from tests.bulletin.webhooks.support import deliver
from tests.support import timetables
from tests.support.bulletins import issue_tested
from tests.support.trains import make_train

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


@pytest.fixture
def backup(receiver):
    """A was delivered. B's issue and withdrawal, and a run, are not even queued."""
    issue_tested(make_train(number="A"))
    deliver()
    withdraw(None, issue_tested(make_train(number="B")).pk, "Cancelled")
    timetables.check()
    save(file := io.BytesIO())
    return file


def restore(file, **options):
    call_command("flush", interactive=False)
    restore_site(file, **options)


def test_a_restored_site_is_silent_until_resumed_and_then_revives_nothing(backup, receiver, listener):
    issue_tested(make_train(number="Lost"))
    changes.queue_test(receiver)
    deliver()
    before = {call.id: call.body for call in listener.calls}
    last_position = listener.calls[-1].json["data"]["position"]
    listener.calls.clear()

    restore(backup)
    deliver()
    assert listener.calls == []
    changes.resume(None, Receiver.objects.get())
    issue_tested(make_train(number="New"))
    deliver()

    repeated, new = listener.calls[:2], listener.calls[2:]
    assert listener.types[:2] == ["bulletin.withdrawn", "run.finished"]
    assert [before[call.id] for call in repeated] == [call.body for call in repeated]
    told = [(call.verified(receiver.secret)["type"], call.json["data"].get("train_number")) for call in new]
    assert told == [("site.restored", None), ("bulletin.outdated", "A"), ("bulletin.issued", "New")]
    assert not before.keys() & {call.id for call in new}
    assert new[1].json["data"]["position"] > last_position
    assert str(Delivery.objects.get(state="withheld")) == "bulletin.issued VIL-000002"


def test_a_planned_move_goes_on_where_it_stopped(backup, receiver, listener):
    restore(backup, nothing_lost=True)
    deliver()
    told = [call.verified(receiver.secret)["type"] for call in listener.calls]
    assert told == ["bulletin.issued", "bulletin.issued", "bulletin.withdrawn", "run.finished"]
