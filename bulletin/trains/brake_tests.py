"""Recording brake tests, and telling whether a leg's test still holds."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.journal.recording import actor_name
from bulletin.trains import life
from bulletin.trains.changes import lock, log
from bulletin.trains.core.ticks import OF_A_TEST, to_tick, unticked
from bulletin.trains.coupling import turned
from bulletin.trains.disturbances import attest, consist_of, has_whole_pipe, still_vouched, tests_of
from bulletin.trains.journeys import Journey, Leg, judge, leg_of
from bulletin.trains.models import BrakeTest, Train
from bulletin.trains.records import BrakeTestRecord
from bulletin.trains.shown import as_shown
from bulletin.trains.ticking import as_kept, counting_on, from_ms, use_up_ticks
from bulletin.trains.voiding import TOO_EARLY, mark_void
from bulletin.web.conflicts import ConflictError
from regles.engine.book import BrakeTestRules
from regles.engine.brake_tests import Change, Coupled, Due, due_test, kinds_of, watched
from vehicles.i18n import Message
from vehicles.reading.faults import refusal


@dataclass(frozen=True)
class Standing:
    last: BrakeTest | None
    """The test that the leg rests on. It may be that of an earlier leg."""
    due: Due | None
    tested: Sequence[Coupled] = ()
    """With `events`, what `due` was worked out from."""
    events: Sequence[Change] = ()

    @property
    def is_valid(self) -> bool:
        return self.last is not None and self.due is None


def standing(
    journey: Journey, leg: Leg, tests: Sequence[BrakeTest] | None = None, at: datetime.datetime | None = None
) -> Standing:
    """`tests` are all the train's, oldest first, for a caller that has them. Their age is counted `at`, or now."""
    tests = tests_of([journey.stored.pk])[journey.stored.pk] if tests is None else tests
    return _standing(journey, leg, consist_of(leg), tests, at or timezone.now())


def is_too_early(train: Train, leg_start: int, at: datetime.datetime) -> bool:
    """A later leg is tested where it starts, and the train can't be there before it has left its origin."""
    return leg_start > 0 and at < life.leaves_at(train)


def _standing(
    journey: Journey, leg: Leg, now: list[Coupled], tests: Sequence[BrakeTest], at: datetime.datetime
) -> Standing:
    rules = leg.train.book.brake_tests
    if not now:
        return Standing(None, None)
    counted = _counted(journey, leg, tests)
    if not counted:
        return Standing(None, due_test(rules, None, now))
    # A train that is tested for an earlier leg has not come this far, whatever was recorded for this one before.
    last = counted[-1]
    if last.leg_start >= leg.start:
        tested, events = still_vouched(last)
    else:
        previous = journey.legs[leg.number - 2]
        if not _standing(journey, previous, _going_on(previous, now), tests, at).is_valid:
            return Standing(None, due_test(rules, None, now))
        tested, events = _as_it_arrives(journey, previous, leg)
    untested = {vehicle_id for vehicle_id, moment in leg.put_back.items() if moment > last.at}
    tested = [each._replace(halves_braking=0) if each.id in untested else each for each in tested]
    if journey.stored.cock_revision > last.revision:
        events.append("cock_closed")
    # The train stands until it leaves, so a test that would lapse by then is void already.
    if _has_lapsed(rules, counted, max(at, life.leaves_at(journey.stored))):
        events.append("lapsed")
    return Standing(last, due_test(rules, tested, now, events), tested, events)


def _counted(journey: Journey, leg: Leg, tests: Sequence[BrakeTest]) -> list[BrakeTest]:
    """The tests that still stand, made on this leg or before it.

    That includes one made at a pick-up or a set-down that is since cancelled: the shunting was done all the same.
    """
    is_last = leg.number == len(journey.legs)
    reached = [test for test in tests if is_last or test.leg_start < journey.legs[leg.number].start]
    return [
        test for test in reached if not test.voided_at and not is_too_early(leg.stored, test.leg_start, test.made_at)
    ]


def _going_on(previous: Leg, now: Sequence[Coupled]) -> list[Coupled]:
    """The leg before, with only the brakes that go on: that of a wagon which is set down no longer counts."""
    counted = {each.id for each in now if each.halves_braking}
    return [
        each if each.working or each.id in counted else each._replace(halves_braking=0) for each in consist_of(previous)
    ]


def _as_it_arrives(journey: Journey, previous: Leg, leg: Leg) -> tuple[list[Coupled], list[Change]]:
    """The train of the leg before, facing as this one does, and what was done to it on the way."""
    consist = consist_of(previous) if previous.turned == leg.turned else turned(consist_of(previous))
    has_run_round = any(section.reverses for section in journey.sections[previous.start + 1 : leg.start + 1])
    return consist, ["locomotive_changed"] if has_run_round else []


def _has_lapsed(rules: BrakeTestRules, counted: Sequence[BrakeTest], at: datetime.datetime) -> bool:
    """The hours run from the last test that would do for a train just formed: a lesser one doesn't renew them."""
    renewals = [test.made_at for test in counted if test.kind in ("complet", rules.formed.value)]
    return not renewals or at - renewals[-1] > datetime.timedelta(hours=float(rules.longest_stand.value))


def narrow(test: BrakeTest, leg: Leg) -> None:
    """`disturbances.attest`, for a caller that has no journey."""
    attest(judge(test.train))


@transaction.atomic
def record_test(
    user: User | None,
    train_id: int,
    revision: int | None,
    given: BrakeTestRecord,
    leg_number: int = 1,
    *,
    from_ticks: bool = False,
) -> BrakeTest:
    """It covers the brakes that `given.seen` names as shown; without that, those that act now.

    `from_ticks`, each brake that it watches must have been ticked applied and then released.
    """
    journey = judge(lock(user, train_id, revision))
    life.require_not_arrived(journey.stored)
    leg = leg_of(journey, leg_number)
    if not has_whole_pipe(leg):
        raise ConflictError(Message("A test needs every vehicle known, and a brake pipe that is whole."))
    rules = leg.train.book.brake_tests
    if given.kind not in (kinds := kinds_of(rules)):
        message = Message("{book} knows only these tests: {kinds}.", book=leg.train.book.id, kinds=list(kinds))
        raise refusal(message, "kind")
    consist, unseen = as_shown(leg, given.seen)
    due = _standing(journey, leg, consist, tests_of([train_id])[train_id], timezone.now()).due
    if due and given.kind not in due.met_by:
        raise refusal(Message("This is not enough: a {test} is due.", test=due.label), "kind")
    positions = sorted({*watched(given.kind, consist), *(due.positions if due else ())} - unseen)
    ticked = _ticked(leg, to_tick(consist, positions)) if from_ticks else {}
    use_up_ticks(leg)
    attest(journey)
    test = BrakeTest.objects.create(
        train=journey.stored,
        leg_start=leg.start,
        revision=journey.stored.revision,
        consist=consist,
        names=getattr(rules.kinds, given.kind).as_data() if rules.kinds else {},
        watched=[leg.train.vehicles[position - 1].number for position in positions],
        recorded_by=actor_name(user),
        **given.model_dump(exclude={"seen"}),
        **ticked,
    )
    text = Message(
        "{test}, applied by {one}, watched by {other}", test=test.label, one=test.applied_by, other=test.watched_by
    )
    log(user, journey.stored, text)
    if is_too_early(journey.stored, leg.start, test.made_at):
        mark_void(None, test, TOO_EARLY)
    return test


def _ticked(leg: Leg, positions: Sequence[int]) -> dict[str, object]:
    """The fields of a test that rests on ticks."""
    counting = counting_on(leg)
    if why := unticked(counting, positions):
        raise ConflictError(why)
    ticks = [(position, counting[kind][position]) for position in positions for kind in OF_A_TEST]
    began_at = from_ms(min(tick.at_ms for _, tick in ticks))
    if is_too_early(leg.stored, leg.start, began_at):
        raise ConflictError(TOO_EARLY)
    return {"ticks": as_kept(leg, ticks), "began_at": began_at}
