"""Judge a train over its route. `assess` reads in the order in which things happen."""

from collections.abc import Sequence

from regles.engine.borders import assess_across_borders
from regles.engine.codes import Code
from regles.engine.counting import count_vehicles
from regles.engine.document import Section
from regles.engine.findings import Findings
from regles.engine.formation import Formation
from regles.engine.methods.interface import Judge, Method
from regles.engine.result import Assessment, SectionResult, Verdict
from regles.engine.rules import composition, dangerous_goods, ends, general, left_open, line_classes, numbers, speed
from regles.engine.totals import Totals, total_up
from regles.engine.train import Order, Train, Vehicle, count_leading, run_round
from regles.engine.train import Underway as Underway
from vehicles.i18n import Message


def assess(train: Train, underway: Underway | None = None) -> Assessment:
    """Takes time in proportion to vehicles plus sections: a train has at most two orders, each counted once."""
    if train.borders:
        return assess_across_borders(train, assess)

    # `findings` collects what is found. The rules are also given it as their `Naming`, to name vehicles with.
    rules, findings = train.book.general, Findings(train)
    for notice in train.notices:
        findings.add(notice.code, notice.message, rules.counting, notice.positions, notice.section)
    if left := train.book.left_to_operator:
        findings.report(left_open.open_points_are_named(train.book, left, train.method.has_rule_on_regimes))

    # While a vehicle is unknown nothing is counted, since a missing value is never taken as zero.
    vehicles = train.known_vehicles()
    findings.report(numbers.each_vehicle_is_identified(train, vehicles, rules.counting, findings))
    if len(vehicles) < len(train.vehicles):
        rows = [SectionResult(section, None, None) for section in train.sections]
        return Assessment(train, "refused", None, findings.all, rows)

    # What no order of the vehicles changes.
    totals = total_up(vehicles)
    findings.report(general.breaches_as_listed(vehicles, totals, rules, findings))
    line_judge = _judge_of_line_classes(train, vehicles, totals, findings)
    if goods := train.book.dangerous_goods:
        findings.report(dangerous_goods.goods_stand_apart(vehicles, goods, findings))
    running_kmh = speed.running_speed(train, vehicles, totals, findings)

    # The train as it leaves. For an incident on the line, `underway` gives it as it now stands.
    method, is_turned = train.method, bool(underway and underway.turned)
    order = underway.now if underway else list(enumerate(vehicles, start=1))
    first_judge = judge_for_order(train, method, order, totals, findings, is_turned)
    formation = first_judge.formation
    if train.braking:
        _report_braking_ignored(train, first_judge, findings)

    # Each section. Before one that reverses, the locomotives run round, and the other order is judged.
    switched_on = train.book.composition
    judge, reversed_judge, is_reversed, to_reset, rows = first_judge, None, False, [], []
    for section in train.sections:
        if section.reverses:
            is_reversed = not is_reversed
            findings.judging_from(section if is_reversed else None)
            if reversed_judge is None:
                order = underway.next if underway else run_round(order, [vehicle.working for vehicle in vehicles])
                reversed_judge = judge_for_order(train, method, order, totals, findings, not is_turned)
                to_reset = _settings_that_differ(formation, reversed_judge.formation)
            judge = reversed_judge if is_reversed else first_judge
            _report_settings_change(train, to_reset, section, findings)
        if switched_on:
            findings.report(composition.breaches_on_section(judge.formation, section, switched_on), section)
        if section.line_class and line_judge:
            line_judge.judge_section(section, section.line_class)
        speed_kmh = speed.speed_on_section(train, section, running_kmh, findings)
        rows.append(judge.settle(section, speed_kmh, findings))

    # A rule that the book switches on may say just what the train's method has said.
    if switched_on:
        findings.drop_repeated_errors()

    verdict, lowest_kmh = _conclude(rows, findings)
    return Assessment(
        train,
        verdict,
        lowest_kmh,
        findings.all,
        rows,
        totals,
        formation.vehicles,
        formation.braked_t,
        first_judge.braking,
        reversed_judge.formation.vehicles if reversed_judge else None,
    )


def judge_for_order(
    train: Train, method: Method, order: Order, totals: Totals, findings: Findings, is_turned: bool = False
) -> Judge:
    """Count the train in this order, and apply every rule that no section changes. Gives the judge of its sections."""
    book, braking = train.book, method.braking_of(train)
    plan = method.regime_plan(braking, totals)
    formation = Formation.of(train, totals, braking, findings, count_vehicles(order, plan, findings))
    judge = method.judge(formation)
    findings.report(general.breaches_as_counted(formation, plan, book.general))
    findings.report(judge.breaches())
    if book.composition:
        findings.report(composition.breaches(formation, book.composition))
    # Locomotives that run round coupled stay in their listed order, but the last of them may then lead.
    if is_turned and (coupled := count_leading(vehicle.working for _, vehicle in order)) > 1:
        findings.report(ends.first_vehicle_is_braked(formation.vehicles[coupled - 1], book.general.head, findings))
    return judge


def _judge_of_line_classes(
    train: Train, vehicles: Sequence[Vehicle], totals: Totals, findings: Findings
) -> line_classes.LineJudge | None:
    """It also puts into `totals` the class that the train needs, and the speeds of its load tables."""
    if train.book.line_classes is None:
        line_classes.lack_of_classes_is_pointed_out(train, vehicles, findings)
        return None
    judge = line_classes.LineJudge(train, vehicles, train.book.line_classes, findings)
    totals.take_loading(judge.loading())
    return judge


def _report_braking_ignored(train: Train, judge: Judge, findings: Findings) -> None:
    if train.braking == judge.braking:
        return
    figures = {"stated": train.braking, "braking": judge.braking}
    if judge.braking == judge.formation.braking:
        message = Message("The braking {stated} isn't used: this category brakes in {braking}.", **figures)
    else:
        message = Message("The braking {stated} isn't used: every brake acts in {braking}.", **figures)
    findings.add(Code.BRAKING_IGNORED, message, train.book.general.counting)


def _settings_that_differ(before: Formation, after: Formation) -> list[int]:
    settings = {item.position: (item.regime, item.brake_state) for item in before.vehicles}
    return sorted(
        item.position for item in after.vehicles if settings[item.position] != (item.regime, item.brake_state)
    )


def _report_settings_change(train: Train, positions: list[int], section: Section, findings: Findings) -> None:
    if positions:
        message = Message(
            "At the reversal before {section}, reset as in the setting list: {vehicles}.",
            section=section.name,
            vehicles=findings.names(positions),
        )
        findings.add(Code.SETTINGS_CHANGE, message, train.book.general.counting, positions, section)


def _conclude(rows: list[SectionResult], findings: Findings) -> tuple[Verdict, int | None]:
    """Any error: refused, with no speed. Else any restriction: restricted. Else compliant. Warnings change nothing."""
    severities = {finding.severity for finding in findings.all}
    speeds = [row.speed_kmh for row in rows if row.speed_kmh is not None]
    # A section with no speed always comes with an error. Asking both keeps a slip in either from clearing a train.
    if "error" in severities or len(speeds) < len(rows):
        for row in rows:
            row.speed_kmh = None
        return "refused", None
    return "restricted" if "restriction" in severities else "compliant", min(speeds)
