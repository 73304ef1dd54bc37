"""A device's copy of a train, with the changes that wait in its queue."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bulletin.trains.core.legs import AnyLeg, Cut, new_faults
from bulletin.trains.core.listing import keys_of, put_back_on
from bulletin.trains.core.loads import settle_loads
from bulletin.trains.core.queued import Change, apply_to_list
from bulletin.trains.core.remedying import NO_LONGER_OFFERED, carry_over, harmless_remedies, named_remedy
from bulletin.trains.core.ticks import OF_A_TEST, Ticked, composition_after
from bulletin.trains.coupling import after_losing, consist_of
from bulletin.walk.device.copies import Composition, LegCopy, TrainCopy
from bulletin.walk.device.holdings import Holdings
from bulletin.walk.device.judging import Judge, Judged
from regles.engine.brake_tests import Coupled, Since, lost_since
from regles.engine.remedies import Remedy
from vehicles import numbers
from vehicles.i18n import Message
from vehicles.reading.faults import InputError, refusal

# Above any id that the server gives, for a vehicle that it has not seen yet.
FIRST_OWN_ID = 2**52


@dataclass(frozen=True)
class State:
    train: Composition
    judged: Judged
    legs: dict[int, LegCopy]
    earlier: tuple[str, "State"] | None = None
    """The id of the last change to the list, and the state before it."""


@dataclass
class Projection:
    copy: TrainCopy
    holdings: Holdings
    applied: list[str] = field(default_factory=list)
    refusals: dict[str, InputError] = field(default_factory=dict)
    """By id, the changes that the server will most likely refuse. They are left out."""

    def __post_init__(self) -> None:
        self._judge = Judge(self.copy, self.holdings)
        self._start_again()

    def follow(self, queue: Sequence[Change]) -> None:
        """A queue mostly grows at its end, so only what is new is applied."""
        if [change.id for change in queue[: len(self.applied)]] != self.applied:
            self._start_again()
        for change in queue[len(self.applied) :]:
            self.applied.append(change.id)
            try:
                self._apply(change)
            except InputError as error:
                self.refusals[change.id] = error

    def forget_last(self) -> None:
        """For a change that was refused, and so altered nothing."""
        del self.refusals[self.applied.pop()]

    def remedies(self, leg: AnyLeg) -> list[Remedy]:
        def legs_after(remedy: Remedy) -> list[Cut]:
            trial = self.state.train.model_copy(deep=True)
            carry_over(remedy, trial, self.state.judged.legs, leg)
            return self._judge(trial).legs

        return harmless_remedies(self.state.judged.legs, leg, legs_after)

    def _start_again(self) -> None:
        self.applied, self.refusals = [], {}
        self.ticks = {(tick.leg_start, tick.kind, tick.key): tick for tick in self.copy.ticks}
        self.state = State(self.copy.now, self._judge(self.copy.now), self.copy.legs)
        if self.copy.undoable:
            change_id, before = self.copy.undoable
            self.state = replace(self.state, earlier=(change_id, State(before, self._judge(before), self.copy.legs)))

    def _apply(self, change: Change) -> None:
        if change.do == "tick":
            key = numbers.key(change.vehicle)
            tick = Ticked(change.leg_start, change.tick, key, change.composition, change.shown, change.at_ms, "")
            self.ticks[change.leg_start, change.tick, key] = tick
        elif change.do == "test":
            self._record_test(self._leg(change))
        elif change.do == "undo":
            if not self.state.earlier or self.state.earlier[0] != change.undoes:
                raise refusal(Message("There is nothing to undo."))
            self.state = self.state.earlier[1]
        else:
            self._change_list(change)

    def _leg(self, change: Change) -> Cut:
        for leg in self.state.judged.legs:
            if leg.start == change.leg_start:
                return leg
        raise refusal(Message("The train's journey no longer has this leg."))

    def _record_test(self, leg: Cut) -> None:
        before = self.state.legs.get(leg.start, LegCopy())
        tested = before.model_copy(update={"tested": _consist(self.state.train, leg), "events": []})
        self.state = replace(self.state, legs=self.state.legs | {leg.start: tested}, earlier=None)
        self.ticks = {
            place: tick
            for place, tick in self.ticks.items()
            if tick.leg_start != leg.start or tick.kind not in OF_A_TEST
        }

    def _change_list(self, change: Change) -> None:
        before = self.state
        # An edit sets and drops the keys of an entry, and never changes what lies under one.
        train = before.train.model_copy(update={"vehicles": list(map(copy.copy, before.train.vehicles))})
        if change.do == "remedy":
            leg = self._leg(change)
            remedy = named_remedy(self.remedies(leg), change.shown)
            if remedy is None:
                raise refusal(NO_LONGER_OFFERED)
            carry_over(remedy, train, before.judged.legs, leg)
        else:
            apply_to_list(change, train.vehicles, self.holdings)
        settle_loads(train.vehicles, before.train.vehicles, lambda key: bool(self.holdings.type_codes([key])))
        for entry in train.vehicles:
            entry.setdefault("id", FIRST_OWN_ID + len(self.applied))
        judged = self._judge(train)
        if faults := new_faults(judged.faults, before.judged.faults):
            raise InputError(faults)
        train.composition = composition_after(train.composition, before.train.vehicles, train.vehicles)
        put_back_ms = dict.fromkeys(keys_of(put_back_on(before.train.vehicles, train.vehicles)), change.at_ms)
        legs = {leg.start: _after(before.legs.get(leg.start), _consist(train, leg), put_back_ms) for leg in judged.legs}
        self.state = State(train, judged, before.legs | legs, earlier=(change.id, before))


def _consist(train: Composition, leg: Cut) -> list[Coupled]:
    return consist_of([train.vehicles[index]["id"] for index in leg.indices], leg.assessment)


def _after(leg: LegCopy | None, now: Sequence[Coupled], put_back_ms: dict[str, int]) -> LegCopy:
    """What a change takes from the last test stays lost. Where a vehicle is unknown, that is all of it."""
    leg = leg or LegCopy()
    lost = lost_since(leg.tested, now) if leg.tested and now else Since(["formed"], [], {})
    return leg.model_copy(
        update={
            "tested": after_losing(leg.tested, lost),
            "events": list(dict.fromkeys([*leg.events, *lost.changes])),
            "touched_ms": leg.touched_ms | put_back_ms,
        }
    )
