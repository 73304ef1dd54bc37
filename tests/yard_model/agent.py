"""What a yard agent does: each deed is done in the yard, and told to the site."""

from tests.yard_model import records
from tests.yard_model.physical.line import day_of
from tests.yard_model.physical.pipe import LONGEST_STAND, BrakeTest
from tests.yard_model.physical.train import Train

NAMES = {"applied_by": "Driver", "watched_by": "Tail agent"}


def form(world, makeup):
    number = f"T{len(world.story)}"
    answer = world.site.ask("POST", "trains/", records.train(number, makeup, world.copied_sections))
    train = Train(answer.json()["id"], number, makeup, world.now)
    world.yard.trains[train.id] = train
    world.note(f"form {number}: {makeup}")
    return train


def change(world, train, makeup):
    if makeup != train.makeup:
        world.site.ask("PUT", f"trains/{train.id}/", records.train(train.number, makeup, world.copied_sections))
        world.note(f"change {train.number}: {makeup.differences_from(train.makeup)}")
        train.change(makeup, world.now)


def undo(world, train):
    if train.steps:
        world.site.ask("POST", f"trains/{train.id}/undo/")
        world.note(f"undo on {train.number}")
        train.undo(world.now)


def walk_and_test(world, train, leg, kind=None, meanwhile=None):
    """Walk the train with the site's list in hand. With no `kind`, make the test that the site asks for, if any."""
    shown = world.site.read(f"trains/{train.id}/legs/{leg}/")["brake_test"]
    due = shown["due"] or {"kind": None, "positions": []}
    kind, begun_at = kind or due["kind"], world.now
    watched = _watched(world, train, leg, kind, due["positions"])
    if meanwhile:
        world.note(f"set out along {train.number} with the list of brakes to watch")
        meanwhile()
    if not kind:
        return
    path, body = f"trains/{train.id}/legs/{leg}/brake-tests/", {"kind": kind, "seen": shown["shown"], **NAMES}
    answer = world.site.ask("POST", path, body, may_refuse=(400, 409, 412))
    world.note(f"{kind} of {train.number}, leg {leg}, watching {' '.join(sorted(watched))}: {answer.status_code}")
    if answer.status_code == 201:
        train.tests.append(BrakeTest(answer.json()["id"], kind, leg, begun_at, world.now, watched))
        train.attested_at = world.now


def _watched(world, train, leg, kind, positions):
    """A brake that is out of use doesn't move, so nobody sees it work."""
    braking = world.yard.braking(train, leg)
    listed = [each.number for position, each in enumerate(train.makeup.wagons_on(leg), 2) if position in positions]
    own = {"complet": braking, "raccordement": braking[:1]}.get(kind, braking[-1:])
    return frozenset(braking) & {*listed, *own}


def void_test(world, train, test):
    path = f"trains/{train.id}/brake-tests/{test.id}/voiding/"
    # It may have fallen already, with the test that it rested on.
    answer = world.site.ask("POST", path, {"reason": "Wrong train"}, may_refuse=(409,))
    world.note(f"void the {test.kind} of {train.number} made at {test.recorded_at:%X}: {answer.status_code}")
    train.tests.remove(test)


def issue(world, train, leg):
    """The bulletin that the site hands over, if any."""
    key = {"Idempotency-Key": f"issue-{len(world.story)}"}
    request = f"trains/{train.id}/bulletins/", {"settings_confirmed": True, "leg": leg}
    answer = world.site.ask("POST", *request, headers=key, may_refuse=(409,))
    said = answer.json()
    world.note(f"issue for {train.number}, leg {leg}: {answer.status_code} {said.get('reference') or said['detail']}")
    if answer.status_code == 409:
        return None
    paper, yard = records.paper(said), world.yard
    world.last_issue = request, key
    if answer.status_code == 201:
        world.require(paper.reference not in world.papers, f"{paper.reference} was given twice.")
        world.require(not yard.is_barred(train), f"{paper.reference} is under retired rules.")
        yard.taken_back |= {
            each.reference for each in world.papers.values() if (each.train_id, each.leg) == (train.id, leg)
        }
        world.papers[paper.reference], train.attested_at = paper, world.now
        world.tally["bulletins issued"] += 1
    world.require(said["state"] == "valid", f"{paper.reference} was handed over as {said['state']}.")
    return paper


def get_ready(world, train, leg):
    """Ordinary work: make the tests that the site asks for, and issue. A sound train must get its bulletin."""
    for each in range(1, leg + 1):
        walk_and_test(world, train, each)
    yard, began_at = world.yard, world.now
    paper = issue(world, train, leg)
    is_too_early = train.leaves_at(world.now) - began_at > LONGEST_STAND or (leg > 1 and began_at < train.departure)
    is_unfit = any(yard.unfit(train, each, world.now) for each in range(1, leg + 1))
    if is_too_early or is_unfit or yard.is_barred(train):
        return
    world.require(paper, f"{train.number} is sound and tested as asked, but got no bulletin.")
    if train.departure < train.makeup.planned:
        # It left early, and is rightly still held to the limits of its planned days.
        return
    allowed = yard.speeds_kmh(train, leg, world.now)
    is_slowed = any(printed < most for printed, most in zip(paper.speeds_kmh, allowed, strict=True))
    world.require(not is_slowed, f"{paper.reference} gives {paper.speeds_kmh} km/h, where the rules allow {allowed}.")


def retry_last_issue(world):
    request, key = world.last_issue
    said = world.site.ask("POST", *request, headers=key).json()
    world.note(f"retry the last issue: {said['reference']} {said['state']}")
    state = world.site.read(f"bulletins/{said['id']}/")["state"]
    world.require(
        said["state"] == state, f"A retry says that {said['reference']} is {said['state']}, but it is {state}."
    )


def withdraw(world, bulletin):
    world.site.ask("POST", f"bulletins/{bulletin['id']}/withdrawal/", {"reason": "Issued by mistake"})
    world.note(f"withdraw {bulletin['reference']}")
    world.yard.taken_back.add(bulletin["reference"])


def may_leave(world, train):
    """On a day before that of its bulletin, it may have other rules to meet."""
    return day_of(train.makeup.planned) <= day_of(world.now) and world.holds_valid(train, 1)


def depart(world, train):
    was_cleared = world.holds_valid(train, 1)
    answer = world.site.ask("POST", f"trains/{train.id}/departure/", may_refuse=(409,))
    world.note(f"{train.number} leaves: {answer.status_code}")
    has_left = answer.status_code < 300
    world.require(was_cleared or not has_left, f"{train.number} left with no valid bulletin.")
    world.require(has_left or not may_leave(world, train), f"{train.number} has a valid bulletin, but may not leave.")
    if has_left:
        _set_out(world, train)


def _set_out(world, train):
    train.kept_percents = world.yard.percents_at(world.now)
    train.left_at, train.steps = world.now, []
    train.left_with = frozenset(train.makeup.numbers)


def take_back_departure(world, train):
    answer = world.site.ask("DELETE", f"trains/{train.id}/departure/", may_refuse=(409,))
    world.note(f"{train.number} had not left after all: {answer.status_code}")
    if answer.status_code < 300:
        train.left_at = train.kept_percents = None


def say_arrived(world, train, has_arrived):
    world.site.ask("POST" if has_arrived else "DELETE", f"trains/{train.id}/arrival/")
    world.note(f"{train.number} {'arrives' if has_arrived else 'had not arrived after all'}")
    train.has_arrived = has_arrived


def declare_incident(world, train, position, record_defect):
    """For a train that has left, or that this shows to have left with its valid bulletin."""
    number = train.makeup.numbers[position]
    if number not in world.yard.braking(train, 1) or not (train.left_at or may_leave(world, train)):
        return
    body = {"vehicle": number, "section": 1, "record_defect": record_defect}
    behind_a_cock = any(each.cock_closed for each in train.makeup.wagons)
    answer = world.site.ask("POST", f"trains/{train.id}/incidents/", body, may_refuse=(409,) if behind_a_cock else ())
    world.note(f"incident on {train.number}: {body}: {answer.status_code}")
    if answer.status_code == 201:
        if not train.left_at:
            _set_out(world, train)
        train.change(train.makeup.with_wagon(position, isolated=True), world.now)
        train.steps = []
        if record_defect:
            world.yard.wagons[number].defects.append("brake")
