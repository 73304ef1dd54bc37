"""One order of a train, counted, and the rules about it that every category shares."""

from dataclasses import dataclass

from regles.engine.book import GeneralRules
from regles.engine.counting import Counted, RegimePlan, allowance_in_p, count, hauled_in_p
from regles.engine.figures import Citation
from regles.engine.findings import Findings
from regles.engine.notices import ask_for_other_regime, check_declared
from regles.engine.train import Order
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE


@dataclass(slots=True)
class Consist:
    vehicles: list[Counted]
    """From head to tail."""
    braked_t: int
    tail_braked: bool
    run_units: int
    """The longest run of unbraked vehicles, each counted as its units."""
    run_positions: list[int]


def form(order: Order, plan: RegimePlan, rules: GeneralRules, findings: Findings) -> Consist:
    counted = count(order, plan, rules, findings)
    weights = [item.braked_t for item in counted]
    unbraked = [index for index, weight in enumerate(weights) if not weight] if 0 in weights else []
    if unbraked:
        _check_pipe(counted, rules, findings)
        check_declared([counted[index] for index in unbraked], rules, findings)
        _report_isolations([counted[index] for index in unbraked], plan, findings)
    check_head(counted[0], rules, findings)
    _check_plausible(counted, rules, findings)
    _check_regimes(counted, plan, rules, findings)
    return Consist(counted, sum(weights), weights[-1] > 0, *_longest_run(counted, unbraked))


def check_head(head: Counted, rules: GeneralRules, findings: Findings) -> None:
    if not head.braked_t:
        message = Message("The first vehicle must be braked: {vehicle}.", vehicle=findings.name(head.position))
        findings.add("head-unbraked", message, rules.head, (head.position,))


def check_tail(consist: Consist, citation: Citation, findings: Findings) -> None:
    if not consist.tail_braked:
        position = consist.vehicles[-1].position
        message = Message("The last vehicle must be braked: {vehicle}.", vehicle=findings.name(position))
        findings.add("tail-unbraked", message, citation, (position,))


def second_half(vehicles: list[Counted]) -> list[Counted]:
    """The last ⌊n/2⌋, and at least one."""
    return vehicles[-max(len(vehicles) // 2, 1) :]


def run_message(consist: Consist, most: int, findings: Findings) -> Message:
    return Message(
        "{count} unbraked in a row, where {most} is the most: from {first} to {last}.",
        count=consist.run_units,
        most=most,
        first=findings.name(consist.run_positions[0]),
        last=findings.name(consist.run_positions[-1]),
    )


def _longest_run(counted: list[Counted], unbraked: list[int]) -> tuple[int, list[int]]:
    most_units = units = start = 0
    longest, previous = slice(0), -2
    for index in unbraked:
        if index != previous + 1:
            start, units = index, 0
        units += counted[index].vehicle.markings.units
        previous = index
        if units > most_units:
            most_units, longest = units, slice(start, index + 1)
    return most_units, sorted(item.position for item in counted[longest])


def _check_pipe(counted: list[Counted], rules: GeneralRules, findings: Findings) -> None:
    for item in counted:
        if not item.acts and item.vehicle.markings.brake.device == "none":
            message = Message(
                "No brake pipe, so nothing brakes from there on: {vehicle}.", vehicle=findings.name(item.position)
            )
        # The cock behind the last vehicle is closed in every train.
        elif item.vehicle.pipe_closed_behind and item is not counted[-1]:
            message = Message(
                "A cock is closed, so nothing brakes behind {vehicle}.", vehicle=findings.name(item.position)
            )
        else:
            continue
        findings.add("pipe-broken", message, rules.counting, (item.position,))


def _report_isolations(unbraked: list[Counted], plan: RegimePlan, findings: Findings) -> None:
    if positions := sorted(item.position for item in unbraked if item.prescribed_isolation):
        message = Message(
            "Isolate the brake, which has no regime allowed here: {vehicles}.", vehicles=findings.names(positions)
        )
        findings.add("isolation-prescribed", message, plan.citation, positions)


def _check_plausible(counted: list[Counted], rules: GeneralRules, findings: Findings) -> None:
    times, per = min(rules.wagon_plausible.value, rules.other_plausible.value).as_integer_ratio()
    per *= KG_PER_TONNE
    for item in [item for item in counted if item.braked_t * per > item.gross_kg * times]:
        limit = rules.wagon_plausible if item.vehicle.markings.kind == "wagon" else rules.other_plausible
        if item.braked_t * KG_PER_TONNE > limit.value * item.gross_kg:
            message = Message(
                "{braked} t braked is over {ratio} times its {mass} kg; check the markings: {vehicle}.",
                vehicle=findings.name(item.position),
                braked=item.braked_t,
                ratio=limit.value,
                mass=item.gross_kg,
            )
            findings.add("braked-weight-implausible", message, limit, (item.position,))


def _check_regimes(counted: list[Counted], plan: RegimePlan, rules: GeneralRules, findings: Findings) -> None:
    others = [item for item in counted if item.regime != item.wanted]
    astray = [item for item in others if item.acts and "G" in (item.regime, item.wanted)]
    if not astray:
        return
    for wanted in ("G", "P"):
        positions = sorted(
            item.position
            for item in astray
            if item.wanted == wanted and not (plan.locomotives_free if item.vehicle.working else plan.most_in_p)
        )
        if positions:
            message = Message(
                "Must brake in {regime} in this train: {vehicles}.", regime=wanted, vehicles=findings.names(positions)
            )
            findings.add("regime-not-allowed", message, plan.citation, positions)
            ask_for_other_regime([item for item in astray if item.position in positions], wanted, rules, findings)
    if allowance := allowance_in_p(counted, plan):
        in_p = hauled_in_p(counted)
        total_t = sum(item.braked_t for item in in_p)
        if total_t > allowance.value:
            positions = sorted(item.position for item in in_p)
            message = Message(
                "{total} t are braked in P, where {most} t is the most: {vehicles}.",
                total=total_t,
                most=allowance.value,
                vehicles=findings.names(positions),
            )
            findings.add("regime-mix", message, allowance, positions)
            ask_for_other_regime(in_p, "G", rules, findings)
