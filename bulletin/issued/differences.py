"""What differs between two bulletins, or between a bulletin and its train as it now stands."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from difflib import SequenceMatcher
from typing import Any, NamedTuple, Self

from django.utils import timezone

from bulletin.issued.content import Content, sha256
from bulletin.issued.models import Bulletin
from bulletin.issued.states import standing_behind
from bulletin.trains.display.words import UNDECIDED
from bulletin.trains.disturbances import tests_of
from bulletin.trains.journeys import Journey, Leg, judge
from bulletin.trains.models import Disturbance
from bulletin.web.figures import moment
from bulletin.web.labels import FIELD_NAMES, plain
from regles.engine.result import CALCULATED_VERDICTS
from regles.library import as_content
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.load_tables import as_painted
from vehicles.markings import DEFECTS, KG_PER_TONNE, LEVERS

Fields = Mapping[str, Any]

_NAMES = FIELD_NAMES | {
    "brake_state": Message("State of the brake"),
    "braked_t": Message("Braked weight (t)"),
    "braking": Message("Braking"),
    "category": Message("Category"),
    "cautions": Message("Not judged"),
    "danger_labels": Message("Danger labels"),
    "defects": Message("Defects"),
    "departure": Message("Departure"),
    "exceptional": Message("Exceptional consignment"),
    "hand_brake_manned": Message("Screw brake manned"),
    "lever": Message("Lever"),
    "load_t": Message("Load (t)"),
    "mass_t": Message("Mass (t)"),
    "note": Message("Note"),
    "pipe_closed_behind": Message("Cock closed behind"),
    "regime": Message("Regime"),
    "reverses": Message("Reversal before it"),
    "rulebook": Message("Rule book"),
    "temporary_speed_kmh": Message("Temporary limit (km/h)"),
    "un_numbers": Message("Dangerous goods (UN)"),
    "vehicles": Message("Vehicles"),
    "verdict": Message("Verdict"),
    "working": Message("Under power"),
}
_BRAKE_STATES = {"on": Message("in service"), "half": Message("half isolated"), "isolated": Message("isolated")}


class Difference(NamedTuple):
    """In the reader's language. `subject` is the train, a vehicle or a section."""

    subject: str
    what: str
    before: str
    after: str


@dataclass(frozen=True)
class Snapshot:
    train: Fields
    result: Fields
    departure: datetime.datetime
    book_sha256: str

    @classmethod
    def of(cls, content: Content) -> Self:
        return cls(content.train, content.results["en"], content.departure, content.book_sha256)


def from_superseded(bulletin: Bulletin) -> list[Difference]:
    earlier = bulletin.supersedes
    return list(_between(Snapshot.of(earlier.kept), Snapshot.of(bulletin.kept))) if earlier else []


def why_outdated(bulletin: Bulletin) -> tuple[Message, list[Difference]]:
    journey = judge(bulletin.train)
    if journey.faults:
        return Message("The train can't be judged: {cause}", cause=journey.faults[0].message), []
    leg = journey.leg_from(bulletin.leg_start)
    if leg is None:
        return Message("The train's journey no longer has this leg."), []
    departure, book = timezone.localtime(journey.stored.departure), sha256(as_content(leg.train.book))
    now = Snapshot(leg.train.as_document(), leg.assessment.as_dict("en"), departure, book)
    found = list(_between(Snapshot.of(bulletin.kept), now))
    if void := why_void(bulletin):
        return void, found
    if journey.stored.undecided_changes:
        return UNDECIDED, found
    if found:
        return Message("The train, a vehicle, a section or the rules have changed since it was issued."), found
    return _why_untested(bulletin, journey, leg), []


def why_void(bulletin: Bulletin) -> Message | None:
    """Only the test that it prints: one that was voided before it is no cause."""
    printed = bulletin.kept.brake_test
    test = bulletin.train.brake_tests.filter(at=printed.at, voided_at__isnull=False).last() if printed else None
    return Message("Its brake test was voided: {reason}", reason=test.void_reason) if test else None


def _disturbed_by(bulletin: Bulletin) -> str | None:
    """The number of the last other train that took something from the test which it prints."""
    if (printed := bulletin.kept.brake_test) is None:
        return None
    lost = Disturbance.objects.filter(test__train=bulletin.train_id, test__at=printed.at, origin__isnull=False)
    return lost.exclude(origin=bulletin.train_id).values_list("origin__number", flat=True).last()


def _why_untested(bulletin: Bulletin, journey: Journey, leg: Leg) -> Message:
    due = standing_behind(bulletin, journey, leg, tests_of([bulletin.train_id])[bulletin.train_id]).due
    if due and list(due.changes) == ["lapsed"]:
        return Message("Its full brake test is too old, and nobody has said that the train left.")
    if other := _disturbed_by(bulletin):
        return Message("One of its vehicles was isolated, weighed or taken away in train {number}.", number=other)
    return Message(
        "The figures are the same, but the train is not as it was tested: a cock, a brake or a coupling was touched."
    )


def _between(before: Snapshot, after: Snapshot) -> Iterator[Difference]:
    train = str(Message("Train"))
    yield from _fields(train, _heading(before), _heading(after))
    if before.book_sha256 != after.book_sha256 and before.result["rulebook"] == after.result["rulebook"]:
        yield Difference(train, str(Message("Text of the rule book")), before.book_sha256[:8], after.book_sha256[:8])
    yield from _rows(_vehicles(before), _vehicles(after))
    yield from _rows(_sections(before), _sections(after))


def _heading(snapshot: Snapshot) -> Fields:
    result = snapshot.result
    return {
        "verdict": CALCULATED_VERDICTS[result["verdict"]],
        **{name: result[name] for name in ("speed_kmh", "number", "category", "braking")},
        "departure": moment(snapshot.departure),
        "rulebook": "{id} v{version}".format_map(result["rulebook"]),
        "max_speed_kmh": snapshot.train.get("speed_kmh"),
        **{name: result["totals"][name] for name in ("vehicles", "length_m", "mass_t", "braked_t")},
    }


def _vehicles(snapshot: Snapshot) -> list[tuple[str, Fields]]:
    rows: list[tuple[str, Fields]] = []
    for entry, counted in zip(snapshot.train["vehicles"], snapshot.result["vehicles"], strict=True):
        given = {
            **entry.get("declared", {}),
            **entry,
            **entry.get("markings", {}),
            **entry.get("markings", {}).get("brake", {}),
        }
        # Where a vehicle is unknown nothing is counted, and the settings are only those that were stated.
        shown = given | (counted if counted["mass_kg"] else {})
        shown |= {
            "load_table": as_painted(given["load_table"]) if "load_table" in given else None,
            "load_t": Decimal(entry.get("load_kg", 0)) / KG_PER_TONNE,
            "lever": LEVERS[shown["lever"]] if shown.get("lever") else None,
            "brake_state": _BRAKE_STATES[shown.get("brake_state", "on")],
            "defects": [DEFECTS[defect] for defect in entry.get("defects", [])] or None,
        }
        rows.append((numbers.display(shown.pop("number")), shown))
    return rows


def _sections(snapshot: Snapshot) -> list[tuple[str, Fields]]:
    return [(section["name"], section) for section in snapshot.train["route"]]


def _rows(before: list[tuple[str, Fields]], after: list[tuple[str, Fields]]) -> Iterator[Difference]:
    """A row that only shifts, because another came or went, is not said to have moved."""
    old, new = _ranked(before), _ranked(after)
    rank, absent = str(Message("Rank")), str(Message("not there"))
    matcher = SequenceMatcher(a=list(old), b=list(new), autojunk=False)
    in_place = {key for start, _, size in matcher.get_matching_blocks() for key in list(old)[start : start + size]}
    for key, (position, _) in old.items():
        if key not in new:
            yield Difference(key[0], rank, str(position), absent)
    for key, (position, fields) in new.items():
        if key not in in_place:
            yield Difference(key[0], rank, str(old[key][0]) if key in old else absent, str(position))
        if key in old:
            yield from _fields(key[0], old[key][1], fields)


def _ranked(rows: list[tuple[str, Fields]]) -> dict[tuple[str, int], tuple[int, Fields]]:
    """By name and by how often that name has come, since a route may pass twice over a section."""
    seen: Counter[str] = Counter()
    ranked = {}
    for position, (name, fields) in enumerate(rows, start=1):
        seen[name] += 1
        ranked[name, seen[name]] = position, fields
    return ranked


def _fields(subject: str, before: Fields, after: Fields) -> Iterator[Difference]:
    for name in {**before, **after}:
        if name in _NAMES and (old := plain(before.get(name))) != (new := plain(after.get(name))):
            yield Difference(subject, str(_NAMES[name]), old, new)
