"""One result for a train that crosses borders: it is as good as its worst leg."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from regles.engine.borders.handles import set_handles
from regles.engine.borders.options import Stage
from regles.engine.findings import Finding
from regles.engine.result import WORST_FIRST, Assessment
from regles.engine.train import Border, Train, Underway, ends_turned, run_round
from vehicles.i18n import Message

Assess = Callable[[Train, Underway | None], Assessment]


def assess_across_borders(train: Train, assess: Assess) -> Assessment:
    """`assess` judges each leg. Vehicles keep their listed positions on every leg."""
    stages = list(_stages(train, assess))
    legs = [stage.judge(leg.train) for stage, leg in zip(stages, set_handles(stages), strict=True)]

    verdict = min((leg.verdict for leg in legs), key=WORST_FIRST.index)
    judged = [row for leg in legs for row in leg.sections]
    rows = [
        replace(row, section=section, speed_kmh=None if verdict == "refused" else row.speed_kmh)
        for row, section in zip(judged, train.sections, strict=True)
    ]
    speed_kmh = None if verdict == "refused" else min(leg.speed_kmh or 0 for leg in legs)
    # A train that first reverses beyond a border is in its other order only there.
    orders = [order for leg in legs for order in leg.orders]
    listed = [item.position for item in legs[0].vehicles]
    turned = legs[0].after_reversal or next((each for each in orders if [it.position for it in each] != listed), None)
    return replace(
        legs[0],
        train=train,
        verdict=verdict,
        speed_kmh=speed_kmh,
        findings=_findings(legs),
        sections=rows,
        after_reversal=turned,
        legs=legs,
    )


def _stages(train: Train, assess: Assess) -> Iterator[Stage]:
    origin = Border(0, train.book, train.category, train.braking, train.notices)
    stops = [*(border.start for border in train.borders), len(train.sections)]
    for border, stop in zip([origin, *train.borders], stops, strict=True):
        sections, is_turned = list(train.sections[border.start : stop]), False
        # A reversal at the border is made before it, so the next book judges only the order in which the train enters.
        if border.start:
            is_turned = ends_turned(train.sections[: border.start + 1])
            sections[0] = sections[0].model_copy(update={"reverses": False})
        leg = replace(
            train,
            book=border.book,
            category=border.category,
            braking=border.braking,
            notices=border.notices,
            sections=sections,
            borders=(),
        )
        yield Stage(leg, partial(_judge, assess, is_turned), is_first=border is origin)


def _judge(assess: Assess, is_turned: bool, leg: Train) -> Assessment:
    if not is_turned:
        return assess(leg, None)
    vehicles = leg.known_vehicles()
    listed = list(enumerate(vehicles, start=1))
    return assess(leg, Underway(run_round(listed, [vehicle.working for vehicle in vehicles]), listed, turned=True))


def _findings(legs: Sequence[Assessment]) -> list[Finding]:
    """What several books find is said once. What a later one finds of the whole train says from where it holds."""
    findings = list(legs[0].findings)
    said = {found.content for found in findings}
    for leg in legs[1:]:
        book, entry = leg.train.book, leg.train.sections[0].name
        for found in leg.findings:
            if found.content in said:
                continue
            said.add(found.content)
            message = found.message
            if found.section is None:
                message = Message(
                    "From the border before {section}, under {book}: {finding}",
                    section=entry,
                    book=book.id,
                    finding=message,
                )
            findings.append(replace(found, message=message, section=found.section or entry, book=book))
    return findings
