"""Judge a train over its route."""

from typing import NamedTuple

from regles.engine.by_axles import AxleJudge
from regles.engine.by_hauled_weight import GoodsJudge
from regles.engine.by_index import IndexJudge
from regles.engine.consist import Consist, check_head, form
from regles.engine.document import Section
from regles.engine.findings import Findings
from regles.engine.judge import Judge
from regles.engine.makeup import Makeup, add_up, check_numbers, check_traction, running_speed
from regles.engine.result import Assessment, SectionResult, Verdict
from regles.engine.train import Order, Train, Vehicle, run_round
from vehicles.i18n import Message


class Underway(NamedTuple):
    """A train that has left: its order now and after its next reversal, each with the settings that it was given."""

    now: Order
    next: Order
    turned: bool


def assess(train: Train, underway: Underway | None = None) -> Assessment:
    """Takes time in proportion to vehicles plus sections: a train has at most two orders, each counted once."""
    findings = Findings(train)
    for code, message in train.notices:
        findings.add(code, message, train.book.general.counting)
    vehicles = [vehicle for vehicle in train.vehicles if type(vehicle) is Vehicle]
    check_numbers(train, vehicles, findings)
    if len(vehicles) < len(train.vehicles):
        rows = [SectionResult(section, None, None) for section in train.sections]
        return Assessment(train, "refused", None, findings.all, rows)

    makeup = add_up(train, vehicles, findings)
    check_traction(train, vehicles, findings)
    speed_kmh = running_speed(train, vehicles, makeup, findings)
    order = underway.now if underway else list(enumerate(vehicles, start=1))
    as_listed = judge_order(train, order, makeup, findings, turned=bool(underway and underway.turned))
    if train.braking not in (None, as_listed.braking):
        message = Message(
            "The braking {stated} isn't used: this category brakes in {braking}.",
            stated=train.braking,
            braking=as_listed.braking,
        )
        findings.add("braking-ignored", message, train.book.general.counting)

    judge, turned, reversal, changed = as_listed, None, None, []
    rows = []
    for section in train.sections:
        if section.reverses:
            reversal = None if reversal else section
            findings.judging_from(reversal)
            if turned is None:
                order = underway.next if underway else run_round(order, [vehicle.working for vehicle in vehicles])
                turned = judge_order(train, order, makeup, findings, turned=not (underway and underway.turned))
                changed = _settings_changed(as_listed.consist, turned.consist)
            judge = turned if reversal else as_listed
            _report_changes(changed, section, train, findings)
        rows.append(judge.section(section, _line_speed(section, speed_kmh, train, findings)))

    verdict, lowest_kmh = _conclude(rows, findings)
    return Assessment(
        train,
        verdict,
        lowest_kmh,
        findings.all,
        rows,
        makeup,
        as_listed.consist.vehicles,
        as_listed.consist.braked_t,
        as_listed.braking,
        turned.consist.vehicles if turned else None,
    )


def choose_judge(train: Train, makeup: Makeup, findings: Findings) -> Judge:
    book = train.book
    if book.indices and train.category in book.indices.categories:
        return IndexJudge(train, makeup, findings, book.indices)
    if book.goods and train.category in book.goods.categories:
        return GoodsJudge(train, makeup, findings, book.goods)
    if book.axles and train.category in book.axles.categories:
        return AxleJudge(train, makeup, findings, book.axles)
    raise KeyError(train.category)


def judge_order(train: Train, order: Order, makeup: Makeup, findings: Findings, turned: bool = False) -> Judge:
    """Count the train in this order, and apply the rules of its category that no section changes."""
    judge = choose_judge(train, makeup, findings)
    judge.take(form(order, judge.plan(), train.book.general, findings))
    if turned:
        # Locomotives that run round coupled come back with the last of them leading.
        leading = [*(vehicle.working for _, vehicle in order), False].index(False)
        if leading > 1:
            check_head(judge.consist.vehicles[leading - 1], train.book.general, findings)
    return judge


def _settings_changed(before: Consist, after: Consist) -> list[int]:
    settings = {item.position: (item.regime, item.brake_state) for item in before.vehicles}
    return sorted(
        item.position for item in after.vehicles if settings[item.position] != (item.regime, item.brake_state)
    )


def _report_changes(positions: list[int], section: Section, train: Train, findings: Findings) -> None:
    if positions:
        message = Message(
            "At the reversal before {section}, reset as in the setting list: {vehicles}.",
            section=section.name,
            vehicles=findings.names(positions),
        )
        findings.add("settings-change", message, train.book.general.counting, positions, section)


def _line_speed(section: Section, speed_kmh: int, train: Train, findings: Findings) -> int:
    if section.speed_kmh < speed_kmh:
        speed_kmh = section.speed_kmh
    temporary = section.temporary_speed_kmh
    if temporary is None or temporary >= speed_kmh:
        return speed_kmh
    message = Message("{section}: a temporary limit of {speed} km/h applies.", section=section.name, speed=temporary)
    findings.add("temporary-limit", message, train.book.general.counting, section=section)
    return temporary


def _conclude(rows: list[SectionResult], findings: Findings) -> tuple[Verdict, int | None]:
    severities = {finding.severity for finding in findings.all}
    speeds = [row.speed_kmh for row in rows if row.speed_kmh is not None]
    # A section with no speed always has its error; asking both keeps a slip in either from clearing a train.
    if "error" in severities or len(speeds) < len(rows):
        for row in rows:
            row.speed_kmh = None
        return "refused", None
    return "restricted" if "restriction" in severities else "compliant", min(speeds)
