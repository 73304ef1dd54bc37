"""Something to hold first tables against: a book with none refuses every train that they would judge.

The formulas of the shipped 1947 book stand in. They are no rule of the operator's, and clear no train here.
"""

from typing import Any

from regles.engine import Book, Section
from regles.engine.tables import Cell, GradientRow, GradientTable, StopRow, StopTable
from regles.rulebooks import shipped_formulas

SPEED_STEP_KMH = 5


def with_yardstick(reference: Book, draft: Book, section: Section) -> Book:
    """The reference, with tables for this one section worked out by the formulas. It keeps its own dérive table."""
    assert section.stopping_distance_m is not None
    formulas, fall, steeper = shipped_formulas(), section.down_permille, section.steepest_permille
    own = {category.speed.value for book in (reference, draft) for category in book.categories.values()}
    listed = {speed for table in draft.tables.stop for speed in table.speeds_kmh}
    speeds = sorted({*own, *listed, *range(SPEED_STEP_KMH, max(own), SPEED_STEP_KMH)})
    percents: list[Cell] = [formulas.arret_percent(fall, speed, section.stopping_distance_m) for speed in speeds]
    cited: dict[str, Any] = {"name": "", **reference.general.counting.as_data()}
    # Not validated: a formula may ask for more than a table's cell can hold.
    stop = StopTable.model_construct(
        None, speeds_kmh=speeds, rows=[StopRow.model_construct(permille=fall, percents=percents)], **cited
    )
    derive = GradientTable.model_construct(
        None, rows=[GradientRow.model_construct(permille=steeper, percent=formulas.derive_percent(steeper))], **cited
    )
    tables = reference.tables.model_copy(update={"stop": [stop], "derive": reference.tables.derive or derive})
    return reference.model_copy(update={"tables": tables})
