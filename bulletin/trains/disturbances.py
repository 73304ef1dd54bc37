"""A brake test follows the pipe. What each change takes from it is kept, so putting the list back restores nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from bulletin.trains import coupling
from bulletin.trains.coupling import after_losing, turned
from bulletin.trains.journeys import Journey, Leg, is_working
from bulletin.trains.models import BrakeTest, Disturbance, Train
from regles.engine.brake_tests import Change, Coupled, Since, lost_since
from regles.engine.codes import Code


def tests_of(train_ids: Collection[int]) -> defaultdict[int, list[BrakeTest]]:
    """By train id, oldest first, with their disturbances, in two queries."""
    tests = defaultdict(list)
    for test in BrakeTest.objects.filter(train__in=list(train_ids)).prefetch_related("disturbances"):
        tests[test.train_id].append(test)
    return tests


def consist_of(leg: Leg) -> list[Coupled]:
    """Empty where a vehicle is unknown."""
    return coupling.consist_of(leg.ids, leg.assessment)


def has_whole_pipe(leg: Leg) -> bool:
    assessment = leg.assessment
    return bool(assessment.vehicles) and all(finding.code != Code.PIPE_BROKEN for finding in assessment.findings)


def still_vouched(test: BrakeTest) -> tuple[list[Coupled], list[Change]]:
    """The train as the test still vouches for it, and what has happened to its pipe."""
    lost = _lost(test.disturbances.all())
    return after_losing(test.consist, lost), lost.changes


def note_disturbances(
    journey: Journey, revision: int | None, order_before: Sequence[int] = (), *, since_revision: int = 0
) -> None:
    """Undoing `revision` takes these back. With None, nothing does.

    `order_before` has the vehicles' ids before this change, for the tests recorded from `since_revision` on.
    """
    train, new = journey.stored, []
    for test in tests_of([train.pk])[train.pk]:
        if test.voided_at:
            continue
        found = _lost_by_now(test, journey, order_before if test.revision >= since_revision else ())
        # What another train brought may yet be undone there.
        known = _lost(row for row in test.disturbances.all() if row.origin_id == train.pk)
        changes = [change for change in found.changes if change not in known.changes]
        uncoupled = [id_ for id_ in found.uncoupled if id_ not in known.uncoupled]
        weakened = [(id_, left) for id_, left in found.weakened.items() if left < known.weakened.get(id_, left + 1)]
        if changes or uncoupled or weakened:
            lost = {"changes": changes, "uncoupled": uncoupled, "weakened": weakened}
            new.append(Disturbance(test=test, origin=train, revision=revision, **lost))
    Disturbance.objects.bulk_create(new)


def take_back_after(train: Train, revision: int) -> None:
    """Undo is for slips: what the later revisions said never happened."""
    brought = Disturbance.objects.filter(origin=train)
    # The undoing itself may have isolated a brake again, and what other trains learn from that stands.
    brought.filter(revision=train.revision).update(revision=None)
    brought.filter(revision__gt=revision).delete()


def attest(journey: Journey) -> None:
    """A test or a bulletin shows that the train really stands as listed, so no earlier change was a slip."""
    Disturbance.objects.filter(origin=journey.stored).exclude(revision=None).update(revision=None)
    note_disturbances(journey, None)


def break_up(train: Train) -> None:
    """Anything may have been done to it, so it counts as formed anew."""
    Disturbance.objects.bulk_create(Disturbance(test=test, changes=["formed"]) for test in train.brake_tests.all())


def _lost(disturbances: Iterable[Disturbance]) -> Since:
    lost = Since([], [], {})
    for row in disturbances:
        lost.changes.extend(row.changes)
        lost.uncoupled.extend(row.uncoupled)
        for id_, halves in row.weakened:
            lost.weakened[id_] = min(halves, lost.weakened.get(id_, halves))
    return lost


def _lost_by_now(test: BrakeTest, journey: Journey, order_before: Sequence[int]) -> Since:
    leg = journey.leg_over(test.leg_start)
    if leg is None:
        # What is done to a train that can't be judged can't be followed.
        return Since(["formed"], [], {})
    tested = [Coupled(*vehicle) for vehicle in test.consist]
    now = consist_of(leg) if has_whole_pipe(leg) else _order_alone(leg, tested)
    lost = lost_since(tested, now)
    # Against the tested order alone, two moves can pass for one move of a third wagon.
    moved = _just_moved(leg, now, order_before)
    return lost._replace(uncoupled=[each.id for each in tested if each.id in moved or each.id in lost.uncoupled])


def _order_alone(leg: Leg, tested: Sequence[Coupled]) -> list[Coupled]:
    """Where the brakes can't be counted, they are taken as they were tested."""
    as_tested = {vehicle.id: vehicle for vehicle in tested}
    vehicles = zip(leg.ids, leg.train.vehicles, strict=True)
    return [as_tested.get(id_) or Coupled(id_, is_working(each), 0) for id_, each in vehicles]


def _just_moved(leg: Leg, now: Sequence[Coupled], order_before: Sequence[int]) -> list[int]:
    by_id = {vehicle.id: vehicle for vehicle in now}
    before = [by_id[id_] for id_ in order_before if id_ in by_id]
    return lost_since(turned(before) if leg.turned else before, now).uncoupled
