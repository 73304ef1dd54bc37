"""On the line: what a train may still do once a brake has been isolated."""

from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from regles.engine.by_index import IndexJudge
from regles.engine.counting import Counted
from regles.engine.findings import Findings
from regles.engine.judging import Underway, assess, judge_order
from regles.engine.result import Assessment, SectionResult
from regles.engine.train import Order, Train
from vehicles.i18n import Message
from vehicles.reading.faults import refusal

Kind = Literal["continue", "last-resort", "rescue", "undecided"]

# What an isolation can bring about. Any other error was there before, and the figures may not be trusted.
_FROM_ISOLATION = frozenset(
    {
        "head-unbraked",
        "tail-unbraked",
        "unbraked-run",
        "load-limit",
        "braking-insufficient",
        "derive-insufficient",
        "derive-second-half",
        "table-missing",
    }
)


@dataclass(slots=True)
class Outcome:
    kind: Kind
    """Only "continue" means that the train can finish its route."""
    summary: Message
    working: list[Message]
    assessment: Assessment
    """Of the rest of the route. Its vehicles are in their present order, with their positions as listed."""
    speeds_kmh: list[int | None]
    """For each section that is left; None where the train may not run."""


def after_isolation(train: Train, positions: Collection[int], from_section_index: int) -> Outcome:
    """Isolate the brakes at these listed positions, from this section (counted from 0) onwards.

    Nothing is prescribed anew: every other handle stays where the setting list put it, before and after a reversal.
    """
    _check_request(train, positions, from_section_index)
    here, *later = train.sections[from_section_index:]
    rest = replace(train, sections=[here.model_copy(update={"reverses": False}), *later])
    planned = assess(train)
    if planned.makeup is None:
        return _other_faults(assess(rest))
    listed = _as_set(planned.vehicles, positions)
    other = _as_set(planned.after_reversal or planned.vehicles, positions)
    turned = sum(section.reverses for section in train.sections[: from_section_index + 1]) % 2 == 1
    underway = Underway(other, listed, turned) if turned else Underway(listed, other, turned)
    rest.vehicles = [vehicle for _, vehicle in sorted(underway.now, key=lambda pair: pair[0])]

    assessment = assess(rest, underway)
    if assessment.verdict != "refused":
        summary = Message(
            "The train may go on, at the speed given for each section. The lowest is {speed} km/h.",
            speed=assessment.speed_kmh,
        )
        return Outcome("continue", summary, _reasons(assessment), assessment, _speeds(assessment))
    if not _errors(assessment) <= _FROM_ISOLATION:
        return _other_faults(assessment)
    return _part_of_the_way(assessment, underway) or _last_resort(assessment, underway)


def _check_request(train: Train, positions: Collection[int], from_section_index: int) -> None:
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
    train, makeup, working, speeds = refused.train, refused.makeup, _reasons(refused), _speeds(refused)
    findings = Findings(train)
    judge = judge_order(train, underway.now, makeup, findings) if makeup else None
    if not isinstance(judge, IndexJudge) or judge.rules.last_resort_speed is None:
        if _errors(refused) == {"table-missing"}:
            return _without_tables(refused)
        summary = Message("The train may not go on, and the rule book has no last resort. Ask for rescue.")
        return Outcome("rescue", summary, working, refused, speeds)
    table = train.book.tables.derive
    if table is None:
        return _without_tables(refused)

    section = train.sections[0]
    row = SectionResult(section, "arret-derive", None)
    judge.derive(row, table)
    working += row.working
    barring = {"derive-insufficient", "derive-second-half"}
    # A length factor that is missing or out of range leaves the available weight unknown.
    if any(found.code == "table-missing" for found in findings.all):
        return _without_tables(refused)
    if not row.derive_available_t or any(found.code in barring for found in findings.all):
        summary = Message("The train may not go on: its dérive weight isn't met. Secure it and ask for rescue.")
        return Outcome("rescue", summary, working, refused, speeds)
    if not judge.consist.tail_braked:
        working.append(Message("The last vehicle is unbraked: if the train parts ahead of it, nothing holds it."))
    limits = (section.speed_kmh, section.temporary_speed_kmh, judge.makeup.slowest_kmh, train.speed_kmh)
    speeds[0] = min(judge.rules.last_resort_speed.value, *(limit for limit in limits if limit))
    summary = Message(
        "Last resort: at most {speed} km/h, to the next station and no further. The dérive weight is met on {section}.",
        speed=speeds[0],
        section=section.name,
    )
    return Outcome("last-resort", summary, working, refused, speeds)


def _without_tables(refused: Assessment) -> Outcome:
    summary = Message("Undecided: the rule book lacks the tables that would tell. The train may not go on as it is.")
    return Outcome("undecided", summary, _reasons(refused), refused, _speeds(refused))


def _other_faults(refused: Assessment) -> Outcome:
    summary = Message("Undecided: the train has faults that the isolation doesn't explain. It may not go on as it is.")
    return Outcome("undecided", summary, _reasons(refused), refused, _speeds(refused))


def _errors(assessment: Assessment) -> set[str]:
    return {found.code for found in assessment.findings if found.severity == "error"}


def _reasons(assessment: Assessment) -> list[Message]:
    return [found.message for found in assessment.findings if found.severity != "warning"]


def _speeds(assessment: Assessment) -> list[int | None]:
    return [row.speed_kmh for row in assessment.sections]
