"""On the line: what a train may still do once a brake has been isolated."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from regles.engine.assessing import Underway, assess, judge_for_order
from regles.engine.codes import Code, Trait, codes_with
from regles.engine.counting import Counted
from regles.engine.findings import Finding, Findings
from regles.engine.remedies import Remedy
from regles.engine.remedies.on_the_line import remedies_on_the_line
from regles.engine.result import Assessment
from regles.engine.train import Order, Train, Vehicle, ends_turned
from vehicles.i18n import Message, in_sequence
from vehicles.reading.faults import refusal

Kind = Literal["continue", "last-resort", "rescue", "undecided"]

_FROM_ISOLATION = codes_with(Trait.FROM_ISOLATION)


@dataclass(slots=True)
class Outcome:
    kind: Kind
    """Only "continue" means that the train can finish its route."""
    summary: Message
    """Unless the train may go on, it opens with the first cause."""
    working: list[Message]
    assessment: Assessment
    """Of the rest of the route. Its vehicles are in their present order, with their positions as listed."""
    speeds_kmh: list[int | None]
    """For each section that is left; None where the train may not run."""
    remedies: Sequence[Remedy] = ()
    """What would let a train finish its route, where it can't as it is."""

    @property
    def causes(self) -> list[Message]:
        """What stops the train, or else what slows it."""
        return [found.message for found in _causes(self.assessment)]


class Isolated(NamedTuple):
    assessment: Assessment
    underway: Underway


def after_isolation(train: Train, positions: Collection[int], from_section_index: int) -> Outcome:
    """Isolate the brakes at these listed positions, from this section (counted from 0) onwards.

    Nothing is prescribed anew: every other handle stays where the setting list put it, before and after a reversal.
    """
    _check_request(train, positions, from_section_index)
    planned = assess(train)
    if planned.makeup is None:
        return _cause_first(_other_faults(assess(_rest_of(train, from_section_index))))
    assessment, underway = isolating(planned, positions, from_section_index)
    if assessment.verdict != "refused":
        summary = Message(
            "The train may go on, at the speed given for each section. The lowest is {speed} km/h.",
            speed=assessment.speed_kmh,
        )
        return Outcome("continue", summary, _reasons(assessment), assessment, _speeds(assessment))
    if _errors(assessment) <= _FROM_ISOLATION:
        outcome = _part_of_the_way(assessment, underway) or _last_resort(assessment, underway)
    else:
        outcome = _other_faults(assessment)
    rest = _with_isolated(_rest_of(train, from_section_index), positions)
    outcome.remedies = remedies_on_the_line(rest, assessment, underway.turned)
    return _cause_first(outcome)


def isolating(planned: Assessment, positions: Collection[int], from_section_index: int) -> Isolated:
    """The rest of the route, judged without these brakes and with every other handle as it was set."""
    train = planned.train
    listed = _as_set(planned.vehicles, positions)
    other = _as_set(planned.after_reversal, positions) if planned.after_reversal else listed
    turned = ends_turned(train.sections[: from_section_index + 1])
    underway = Underway(other, listed, turned) if turned else Underway(listed, other, turned)
    as_set = [vehicle for _, vehicle in sorted(underway.now, key=lambda pair: pair[0])]
    return Isolated(assess(replace(_rest_of(train, from_section_index), vehicles=as_set), underway), underway)


def _rest_of(train: Train, from_section_index: int) -> Train:
    here, *later = train.sections[from_section_index:]
    return replace(train, sections=[here.model_copy(update={"reverses": False}), *later])


def _with_isolated(train: Train, positions: Collection[int]) -> Train:
    vehicles = [
        replace(vehicle, brake_state="isolated") if position in positions and isinstance(vehicle, Vehicle) else vehicle
        for position, vehicle in enumerate(train.vehicles, start=1)
    ]
    return replace(train, vehicles=vehicles)


def _cause_first(outcome: Outcome) -> Outcome:
    first = _causes(outcome.assessment)[0]
    # A finding that names no vehicle is bare arithmetic without its title.
    cause = first.message if first.positions else Message("{title}. {cause}", title=first.title, cause=first.message)
    return replace(outcome, summary=in_sequence(cause, outcome.summary))


def _causes(assessment: Assessment) -> list[Finding]:
    """Faults that the isolation doesn't explain come first, since they decide the answer; a missing table last."""
    severity = "error" if assessment.verdict == "refused" else "restriction"
    causes = [found for found in assessment.findings if found.severity == severity]
    return sorted(causes, key=lambda found: (found.code in _FROM_ISOLATION, found.code == Code.TABLE_MISSING))


def _check_request(train: Train, positions: Collection[int], from_section_index: int) -> None:
    if train.borders:
        raise refusal(Message("An incident is judged under one book. Give the leg on which it happens."), "borders")
    if not 0 <= from_section_index < len(train.sections):
        raise refusal(Message("The route has no such section."), "section")
    for position in positions:
        if not 1 <= position <= len(train.vehicles):
            raise refusal(Message("The train has no vehicle in position {position}.", position=position), "positions")


def _as_set(counted: list[Counted], isolated: Collection[int]) -> Order:
    return [
        (
            item.position,
            replace(
                item.vehicle,
                regime=item.regime,
                brake_state="isolated" if item.position in isolated else item.brake_state,
            ),
        )
        for item in counted
    ]


def _part_of_the_way(refused: Assessment, underway: Underway) -> Outcome | None:
    """Where the rules are met up to a later section, the train runs that far and no further."""
    train = refused.train

    def through(last: int) -> Assessment:
        return assess(replace(train, sections=train.sections[: last + 1]), underway)

    barred = bisect_left(range(len(train.sections)), True, key=lambda last: through(last).verdict == "refused")
    if not barred:
        return None
    summary = Message(
        "The train must stop before {section}, and needs help or re-forming there. Until then it may go on.",
        section=train.sections[barred].name,
    )
    allowed = through(barred - 1)
    limits = [
        Message("{section}: at most {speed} km/h.", section=row.section.name, speed=row.speed_kmh)
        for row in allowed.sections
    ]
    return Outcome(
        "rescue", summary, [*limits, *_reasons(refused)], refused, _speeds(allowed) + _speeds(refused)[barred:]
    )


def _last_resort(refused: Assessment, underway: Underway) -> Outcome:
    """Where its method allows it, a train that still meets dérive may creep to the next station."""
    train, totals, working, speeds = refused.train, refused.makeup, _reasons(refused), _speeds(refused)
    method = train.method
    if totals is None or method.last_resort_speed is None:
        if _errors(refused) == {Code.TABLE_MISSING}:
            return _without_tables(refused)
        summary = Message("The train may not go on, and the rule book has no last resort. Ask for rescue.")
        return Outcome("rescue", summary, working, refused, speeds)

    section, findings = train.sections[0], Findings(train)
    judge = judge_for_order(train, method, underway.now, totals, findings)
    row = judge.judge_derive_alone(section, findings)
    if row is None:
        return _without_tables(refused)
    working += row.working
    if not row.derive_available_t or any(Trait.DERIVE in found.code.traits for found in findings.all):
        summary = Message("The train may not go on: its dérive weight isn't met. Secure it and ask for rescue.")
        return Outcome("rescue", summary, working, refused, speeds)
    if not judge.formation.tail_braked:
        working.append(Message("The last vehicle is unbraked: if the train parts ahead of it, nothing holds it."))
    limits = (section.speed_kmh, section.temporary_speed_kmh, totals.slowest_kmh, train.speed_kmh)
    speeds[0] = min(method.last_resort_speed.value, *(limit for limit in limits if limit))
    summary = Message(
        "Last resort: at most {speed} km/h, to the next station and no further. The dérive weight is met on {section}.",
        speed=speeds[0],
        section=section.name,
    )
    return Outcome("last-resort", summary, working, refused, speeds)


def _without_tables(refused: Assessment) -> Outcome:
    summary = Message(
        "The train may not go on as it is. The rule book lacks the tables that might allow it at a lower speed."
    )
    return Outcome("undecided", summary, _reasons(refused), refused, _speeds(refused))


def _other_faults(refused: Assessment) -> Outcome:
    summary = Message("The isolation doesn't explain this fault. The train may not go on as it is.")
    return Outcome("undecided", summary, _reasons(refused), refused, _speeds(refused))


def _errors(assessment: Assessment) -> set[Code]:
    return {found.code for found in assessment.findings if found.severity == "error"}


def _reasons(assessment: Assessment) -> list[Message]:
    return [found.message for found in assessment.findings if found.severity != "warning"]


def _speeds(assessment: Assessment) -> list[int | None]:
    return [row.speed_kmh for row in assessment.sections]
