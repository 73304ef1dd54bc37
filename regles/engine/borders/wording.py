"""What the yard is told of the handles of a train that crosses a border."""

from collections.abc import Iterator
from itertools import chain

from regles.engine.borders.options import Handles, Option, Stage
from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.naming import Naming
from regles.engine.train import Notice, Train, Vehicle
from vehicles.i18n import Message, in_sequence
from vehicles.markings import Regime


def turns_between(before: Option, after: Option) -> Handles:
    """The new handles of the vehicles that go on from one leg to the next, where they differ."""
    arriving = before.handles_on_arrival
    return {key: regime for key, regime in after.handles.items() if arriving.get(key, regime) != regime}


def notices_at_departure(stage: Stage, chosen: Option) -> Iterator[Notice]:
    """Why the setting list isn't the one that the first book alone would give."""
    if chosen.handles == stage.own_options[0].handles:
        return
    message = Message(
        "The handles are set for every book on the way, and not as {book} alone would set them.",
        book=stage.train.book.id,
    )
    pairs = zip(stage.train.vehicles, chosen.assessment.train.vehicles, strict=True)
    isolated = [
        position
        for position, (given, as_set) in enumerate(pairs, start=1)
        if isinstance(given, Vehicle) and isinstance(as_set, Vehicle) and given.brake_state != as_set.brake_state
    ]
    if isolated:
        message = in_sequence(message, _order(None, Naming(stage.train).every(isolated)))
    yield Notice(Code.BORDER, message, isolated)


def notices_between(before: Option, after: Option, stage: Stage) -> tuple[list[Notice], list[Notice]]:
    """For the leg that arrives, and for the one that goes on. Each names the vehicles by its own positions."""
    section = stage.train.sections[0]
    if turns := turns_between(before, after):
        arriving = before.handles_on_arrival
        to_turn = [_to_turn(turns, arriving, leg.assessment.train, section) for leg in (before, after)]
        return to_turn[:1], to_turn[1:]

    # Stating a braking has the handles turned only where it is the other one.
    fastest = max(stage.own_options, key=lambda option: option.pace)
    if stage.train.braking or stage.settled or fastest.pace <= after.pace or fastest.is_in_g == before.is_in_g:
        return [], []
    message = Message(
        "The handles stay as they are before {section}. Turned there for braking in {braking}, they would allow more "
        "speed: for that, give this braking for the border.",
        section=section.name,
        braking=fastest.assessment.braking,
    )
    return [], [Notice(Code.BORDER, message, section=section)]


def _to_turn(turns: Handles, arriving: Handles, train: Train, section: Section) -> Notice:
    by_order: dict[tuple[Regime | None, bool], list[int]] = {}
    for position, vehicle in enumerate(train.vehicles, start=1):
        if vehicle.key in turns:
            by_order.setdefault((turns[vehicle.key], arriving[vehicle.key] is None), []).append(position)
    naming = Naming(train)
    orders = [
        _order(regime, naming.every(positions), was_isolated) for (regime, was_isolated), positions in by_order.items()
    ]
    message = in_sequence(Message("Before {section}, the handles must be reset.", section=section.name), *orders)
    return Notice(Code.SETTINGS_CHANGE, message, sorted(chain(*by_order.values())), section)


def _order(regime: Regime | None, vehicles: Message, was_isolated: bool = False) -> Message:
    if regime is None:
        return Message("Isolate the brake: {vehicles}.", vehicles=vehicles)
    if was_isolated:
        return Message("Put the brake back on, in {regime}: {vehicles}.", regime=regime, vehicles=vehicles)
    return Message("Turn the regime handle to {regime}: {vehicles}.", regime=regime, vehicles=vehicles)
