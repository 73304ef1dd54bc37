"""The speed that all but the brakes allow: the lowest of the plan's, the slowest vehicle's and the section's."""

from collections.abc import Sequence

from regles.engine.codes import Code
from regles.engine.document import Section
from regles.engine.findings import Findings
from regles.engine.totals import Totals
from regles.engine.train import Train, Vehicle
from vehicles.i18n import Message


def running_speed(train: Train, vehicles: Sequence[Vehicle], totals: Totals, findings: Findings) -> int:
    """A vehicle that is slower than the planned speed, by its markings or its load table, is a restriction."""
    planned_kmh = train.planned_kmh
    if totals.slowest_kmh >= planned_kmh:
        return planned_kmh
    slowest = [
        position
        for position, vehicle in enumerate(vehicles, start=1)
        if totals.speed_of(position, vehicle) == totals.slowest_kmh
    ]
    message = Message(
        "At most {speed} km/h instead of {planned} km/h, the limit of {vehicles}.",
        speed=totals.slowest_kmh,
        planned=planned_kmh,
        vehicles=findings.names(slowest),
    )
    findings.add(Code.VEHICLE_SPEED, message, train.book.general.counting, slowest)
    return totals.slowest_kmh


def speed_on_section(train: Train, section: Section, running_kmh: int, findings: Findings) -> int:
    """The section's own speed holds. So does a temporary limit, with a warning where it is the lowest."""
    line_kmh, temporary = section.speed_kmh, section.temporary_speed_kmh
    speed_kmh = line_kmh if line_kmh < running_kmh else running_kmh
    if temporary is None or temporary >= speed_kmh:
        return speed_kmh
    message = Message("{section}: a temporary limit of {speed} km/h applies.", section=section.name, speed=temporary)
    findings.add(Code.TEMPORARY_LIMIT, message, train.book.general.counting, section=section)
    return temporary
