"""Rules on whether a vehicle's figures can be trusted, rather than on how the train is braked."""

from collections.abc import Hashable, Iterator, Sequence

from regles.engine.codes import Code
from regles.engine.counting import Counted
from regles.engine.figures import Citation, Coefficient
from regles.engine.findings import Breach
from regles.engine.formation import Formation, positions_of
from regles.engine.naming import Naming
from regles.engine.train import Notice, Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, Regime


def notices_are_passed_on(vehicles: Sequence[Vehicle], rule: Citation, naming: Naming) -> Iterator[Breach]:
    """What was noticed in looking the vehicles up is reported. Those of which the same is said are named together."""
    if not [vehicle for vehicle in vehicles if vehicle.notices]:
        return
    alike: dict[Hashable, tuple[Notice, list[int]]] = {}
    for position, vehicle in enumerate(vehicles, start=1):
        for notice in vehicle.notices:
            _, positions = alike.setdefault((notice.code, notice.message.content), (notice, []))
            positions.append(position)
    for notice, positions in alike.values():
        message = Message("{cause} It concerns {vehicles}.", cause=notice.message, vehicles=naming.every(positions))
        yield Breach(notice.code, message, rule, positions)


def braked_weights_are_plausible(formation: Formation, wagon: Coefficient, other: Coefficient) -> Iterator[Breach]:
    """No vehicle brakes more than so many times its gross mass: one typing slip would clear the train."""
    # A quick test, in whole numbers and at the lower ratio, picks out the few that need a closer look.
    times, per = min(wagon.value, other.value).as_integer_ratio()
    per *= KG_PER_TONNE
    for item in [item for item in formation.vehicles if item.braked_t * per > item.gross_kg * times]:
        limit = wagon if item.vehicle.markings.kind == "wagon" else other
        if item.braked_t * KG_PER_TONNE > limit.value * item.gross_kg:
            message = Message(
                "{braked} t braked is over {ratio} times its {mass} kg; check the markings: {vehicle}.",
                vehicle=formation.naming.name(item.position),
                braked=item.braked_t,
                ratio=limit.value,
                mass=item.gross_kg,
            )
            yield Breach(Code.BRAKED_WEIGHT_IMPLAUSIBLE, message, limit, (item.position,))


def declared_weights_still_hold(formation: Formation, rule: Citation) -> Iterator[Breach]:
    """A braked weight that is only declared holds for its own load and regime. For another, its figure is asked for."""
    for item in formation.unbraked:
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
                vehicle=formation.naming.name(item.position),
            )
            yield Breach(Code.DECLARED_STALE, message, rule, (item.position,))


def figures_are_known_in(regime: Regime, to_set: list[Counted], formation: Formation) -> Iterator[Breach]:
    """A brake that is only declared is set to another regime only once its figure in that regime is given."""
    if positions := positions_of([item for item in to_set if item.vehicle.declared_regime]):
        message = Message(
            "To set them to {regime}, first give their braked weight in {regime}: {vehicles}.",
            regime=regime,
            vehicles=formation.naming.every(positions),
        )
        yield Breach(Code.FIGURE_WANTED, message, formation.train.book.general.counting, positions)
