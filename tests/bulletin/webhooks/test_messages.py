"""What a receiver is told, in what order, and what happens while it is down."""

import datetime

import pytest
import time_machine
from django.utils import timezone, translation
from standardwebhooks.webhooks import WebhookVerificationError

from bulletin.issued import feed
from bulletin.issued.issuing import withdraw
from bulletin.timetables import steps
from bulletin.timetables.models import Run
from bulletin.timetables.runs import cancel_run, start_run
from bulletin.webhooks import changes, queueing, sending
from bulletin.webhooks.backlog import backlog
from bulletin.webhooks.models import Delivery, Receiver
from bulletin.webhooks.signing import new_secret
from tests.bulletin.webhooks.support import deliver, subscribe
from tests.support import timetables
from tests.support.bulletins import amend, issue_tested
from tests.support.rest import send
from tests.support.trains import make_train


@pytest.fixture
def clock():
    with time_machine.travel(timezone.now(), tick=False) as traveller:
        yield traveller


def issue(*numbers):
    return [issue_tested(make_train(number=number)) for number in numbers]


def trains_told(listener):
    return "".join(call.json["data"]["train_number"] for call in listener.calls)


def test_every_kind_of_event_arrives_signed_and_as_the_feed_gives_it(receiver, listener, api):
    (first,) = issue("A")
    speed_kmh = first.train.speed_kmh
    for changed in (80, speed_kmh):
        amend(first.train, speed_kmh=changed)
        feed.catch_up()
    withdraw(None, issue_tested(amend(first.train, speed_kmh=70)).pk, "Cancelled")
    assert listener.calls == []
    deliver()

    told = [call.verified(receiver.secret) for call in listener.calls]
    events = send(api, "GET", "bulletins/feed/").json()["events"]
    assert told == [{"type": f"bulletin.{each['kind']}", "timestamp": each["at"], "data": each} for each in events]
    assert {each["kind"] for each in events} == {"issued", "outdated", "reinstated", "superseded", "withdrawn"}
    assert len({call.id for call in listener.calls}) == len(events)
    with pytest.raises(WebhookVerificationError):
        listener.calls[0].verified(new_secret())


def test_a_finished_run_arrives_as_rest_gives_it_in_the_receivers_language(railway, listen, api):
    english, french = listen(), listen()
    subscribe(english, "English", language="en")
    subscribe(french, "French", language="fr")
    timetables.store_plans(timetables.plan(vehicles=timetables.by_type(70)))
    run = timetables.check()
    with translation.override(None):
        deliver()
    assert english.types == ["run.finished"]
    assert english.calls[0].json["data"] == send(api, "GET", f"runs/{run.pk}/").json()
    assert len({each.calls[0].json["data"]["main_causes"][0]["title"] for each in (english, french)}) == 2


def test_each_run_is_told_once_when_it_ends_in_whatever_order(receiver, listener):
    slow, quick = (start_run(None, [timetables.day(offset)]) for offset in (0, 1))
    deliver()
    cancel_run(None, quick.pk)
    deliver()
    steps.end(slow, "failed")
    deliver()
    Run.objects.update(tally={"compliant": 1})
    deliver()
    told = [(call.json["type"], call.json["data"]["id"]) for call in listener.calls]
    assert told == [("run.cancelled", quick.pk), ("run.failed", slow.pk)]


def test_a_new_receiver_is_told_nothing_of_the_past(railway, listener):
    issue("A")
    timetables.check()
    subscribe(listener)
    issue("B")
    deliver()
    assert trains_told(listener) == "B"


def test_runs_keep_their_place_among_events_across_pages(receiver, listener, monkeypatch):
    monkeypatch.setattr(queueing, "PAGE", 2)
    issue("A", "B", "C")
    timetables.check()
    issue("D", "E")
    deliver()
    assert [call.json["data"].get("train_number") for call in listener.calls] == [*"ABC", None, *"DE"]


def test_retries_back_off_keep_their_id_and_let_nothing_pass(receiver, listener, clock):
    listener.usual_answer = 500
    issue("A", "B")
    deliver()
    for seconds in (5, 10, 20, 40, 80, 160, 300, 300):
        before = len(listener.calls)
        clock.shift(seconds - 1)
        deliver()
        assert len(listener.calls) == before
        clock.shift(1)
        deliver()
        assert len(listener.calls) == before + 1
        listener.calls[-1].verified(receiver.secret)
    assert len({(call.id, call.body) for call in listener.calls}) == 1
    assert list(Delivery.objects.values_list("attempts", "status")) == [(9, 500), (0, None)]


def test_a_receiver_that_was_down_for_weeks_catches_up_and_only_then_is_pruned(receiver, listener, clock):
    listener.answers = [503]
    issue("A", "B")
    run = timetables.check()
    deliver()
    clock.shift(datetime.timedelta(days=40))
    run.delete()
    queueing.prune()
    deliver()
    assert listener.types == ["bulletin.issued"] * 3 + ["run.finished"]
    for days, kept in ((29, 3), (2, 0)):
        clock.shift(datetime.timedelta(days=days))
        queueing.prune()
        assert Delivery.objects.count() == kept


def test_pruning_does_not_have_a_run_told_again(receiver, listener, clock):
    timetables.check()
    deliver()
    clock.shift(datetime.timedelta(days=31))
    queueing.prune()
    deliver()
    assert (Delivery.objects.count(), listener.types) == (0, ["run.finished"])


def test_a_sender_that_dies_is_replaced_and_its_message_sent_again(receiver, listener, clock, monkeypatch):
    issue("A", "B")
    post = sending.posting.post

    def post_and_die(*arguments):
        post(*arguments)
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(sending.posting, "post", post_and_die)
        deliver()
    deliver()
    assert trains_told(listener) == "A"
    clock.shift(sending.HELD_SECONDS)
    deliver()
    assert trains_told(listener) == "AAB"
    assert listener.calls[0].id == listener.calls[1].id


def test_a_sender_that_stalls_until_its_hold_is_nearly_over_sends_nothing(receiver, listener, monkeypatch):
    monkeypatch.setattr(sending, "MARGIN_SECONDS", sending.HELD_SECONDS)
    issue("A")
    deliver()
    assert (listener.calls, Delivery.objects.get().state) == ([], "waiting")


def test_a_pause_keeps_the_messages_but_lets_a_test_through_once(receiver, listener, clock):
    changes.pause(None, receiver)
    issue("A", "B")
    listener.answers = [400]
    changes.queue_test(receiver)
    deliver()
    clock.shift(600)
    deliver()
    assert listener.types == ["webhook.test"]
    changes.resume(None, receiver)
    deliver()
    assert listener.types[1:] == ["bulletin.issued"] * 2


def test_the_former_secret_signs_for_a_day(receiver, listener, clock):
    former, present = receiver.secret, changes.rotate_secret(None, receiver).secret
    clock.shift(datetime.timedelta(hours=23))
    issue("A")
    deliver()
    assert listener.calls[0].verified(former) == listener.calls[0].verified(present)
    clock.shift(datetime.timedelta(hours=1))
    issue("B")
    deliver()
    listener.calls[1].verified(present)
    with pytest.raises(WebhookVerificationError):
        listener.calls[1].verified(former)


def test_the_backlog_counts_what_is_undelivered_whether_queued_or_not(receiver, listener, clock):
    assert (backlog().messages, backlog().age_seconds) == (0, 0)
    issue("A")
    clock.shift(60)
    timetables.check()
    assert (backlog().messages, backlog().age_seconds) == (2, 60)
    listener.answers = [204, 500]
    deliver()
    clock.shift(7)
    assert (backlog().messages, backlog().age_seconds) == (1, 7)
    deliver()
    assert backlog() == (0, None)


def test_a_receiver_that_is_removed_in_mid_round_is_passed_over(receiver, listener):
    issue("A")
    Receiver.objects.all().delete()
    queueing.queue_news(receiver)
    sending.send_due(receiver.pk)
    assert (listener.calls, Delivery.objects.count()) == ([], 0)


def test_many_outdated_bulletins_are_announced_in_several_turns(receiver, listener, monkeypatch):
    monkeypatch.setattr(feed, "JUDGED_IN_A_TURN", 2)
    for bulletin in issue(*"ABC"):
        amend(bulletin.train, speed_kmh=80)
    feed.catch_up()
    deliver()
    assert trains_told(listener) == "ABCABC"
