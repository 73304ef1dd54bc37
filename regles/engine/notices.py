"""Findings about how a vehicle's figures are known, rather than about how the train is braked."""

from collections.abc import Sequence

from regles.engine.book import GeneralRules
from regles.engine.counting import Counted
from regles.engine.findings import Findings
from regles.engine.train import Vehicle
from vehicles.i18n import Message

FROM_THE_ACCOUNTS = frozenset({"figures-differ", "type-rated-lower", "load-assumed", "vehicle-shared"})
"""Warnings that need the register or the entry as it was given, so a train with all spelled out doesn't repeat them."""


def report_notices(vehicles: Sequence[Vehicle], rules: GeneralRules, findings: Findings) -> None:
    """Vehicles of which the same is said are named together."""
    alike: dict[tuple[str, str], tuple[Message, list[int]]] = {}
    for position, vehicle in enumerate(vehicles, start=1):
        for code, message in vehicle.notices:
            alike.setdefault((code, message.render("en")), (message, []))[1].append(position)
    for (code, _), (message, positions) in alike.items():
        sentence = Message("{cause} It concerns {vehicles}.", cause=message, vehicles=findings.every(positions))
        findings.add(code, sentence, rules.counting, positions)


def check_declared(counted: Sequence[Counted], rules: GeneralRules, findings: Findings) -> None:
    """A braked weight that is only declared holds for its own load and regime. For another, its figure is asked for."""
    for item in counted:
        vehicle = item.vehicle
        if not (vehicle.declared and vehicle.declared_regime) or item.brake_state == "isolated":
            continue
        if vehicle.is_stale or item.regime != vehicle.declared_regime:
            message = Message(
                "{braked} t was declared for {declared} kg in {declared_regime}. "
                "Give its braked weight for {mass} kg in {regime}: {vehicle}.",
                braked=vehicle.declared.braked_t,
                declared=vehicle.declared.gross_kg,
                declared_regime=vehicle.declared_regime,
                mass=item.gross_kg,
                regime=item.regime,
                vehicle=findings.name(item.position),
            )
            findings.add("declared-stale", message, rules.counting, (item.position,))


def ask_for_other_regime(counted: Sequence[Counted], wanted: str, rules: GeneralRules, findings: Findings) -> None:
    """For vehicles in a regime that the train can't have, whose brake is known in no other."""
    if positions := [item.position for item in counted if item.vehicle.declared_regime]:
        message = Message(
            "To set them to {regime}, first give their braked weight in {regime}: {vehicles}.",
            regime=wanted,
            vehicles=findings.every(positions),
        )
        findings.add("figure-wanted", message, rules.counting, sorted(positions))
