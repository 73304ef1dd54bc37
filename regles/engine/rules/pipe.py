"""The rule on the brake pipe."""

from collections.abc import Iterator

from regles.engine.codes import Code
from regles.engine.figures import Citation
from regles.engine.findings import Breach
from regles.engine.formation import Formation
from vehicles.i18n import Message


def pipe_is_continuous(formation: Formation, rule: Citation) -> Iterator[Breach]:
    """Every vehicle has a brake pipe, and no cock is closed but the one behind the last vehicle."""
    name, last = formation.naming.name, formation.vehicles[-1]
    for item in formation.vehicles:
        if item.vehicle.markings.brake.device == "none":
            message = Message("No brake pipe, so nothing brakes from there on: {vehicle}.", vehicle=name(item.position))
            yield Breach(Code.PIPE_BROKEN, message, rule, (item.position,))
        elif item.vehicle.pipe_closed_behind and item is not last:
            message = Message("A cock is closed, so nothing brakes behind {vehicle}.", vehicle=name(item.position))
            yield Breach(Code.PIPE_BROKEN, message, rule, (item.position,))
