"""What a driver types into ETCS and KVB. Each holds for a whole leg, so it is that of its worst section."""

from bisect import bisect_left
from typing import Any, NamedTuple

from regles.engine.cab_rules import EtcsRules, KvbRules, KvbTable
from regles.engine.figures import Citation
from regles.engine.result import Assessment
from regles.engine.rounding import percent_up
from regles.engine.totals import Totals
from vehicles.i18n import Message
from vehicles.line_classes import LineClass
from vehicles.reading.fields import Exact


class Etcs(NamedTuple):
    """In the order of its screen."""

    category: str
    length_m: int
    percent: int | None
    """None below the lowest that can be entered."""
    speed_kmh: int | None
    """None for a refused train."""
    axle_load_category: LineClass | None


class Kvb(NamedTuple):
    """In the order of its screen."""

    speed_kmh: int | None
    """None for a refused train."""
    length_m: int
    deceleration: Exact | None
    """In m/s². None where the book's tables have none for this train."""


class TrainData(NamedTuple):
    """Each is None where the book has no rules for it, or a vehicle is unknown."""

    etcs: Etcs | None
    kvb: Kvb | None


def train_data(assessment: Assessment) -> TrainData:
    """For a train under one book."""
    book, totals = assessment.train.book, assessment.makeup
    if totals is None:
        return TrainData(None, None)
    return TrainData(
        _etcs(assessment, totals, book.etcs) if book.etcs else None,
        _kvb(assessment, totals, book.kvb) if book.kvb else None,
    )


def braked_percent(assessment: Assessment) -> int:
    """The bulletin's percentage, after every deduction and any length factor."""
    by_section = [row.available_percent for row in assessment.sections if row.available_percent is not None]
    return min([assessment.percent or 0, *by_section, *(mode.available for mode in assessment.modes)])


def brakes_as_goods(assessment: Assessment) -> bool:
    """A P or LL train doesn't, unless the tables for G judge it too."""
    return assessment.braking == "G" or any(mode.braking == "G" for mode in assessment.modes)


def top_speed(assessment: Assessment) -> int | None:
    """That of its index and of its slowest vehicle. A section's own limit, or one for the brakes, doesn't lower it."""
    train, totals, runs_as = assessment.train, assessment.makeup, assessment.runs_as
    if totals is None or runs_as is None:
        return None
    return min(train.planned_kmh, train.book.categories[runs_as].speed.value, totals.slowest_kmh)


def _etcs(assessment: Assessment, totals: Totals, rules: EtcsRules) -> Etcs:
    letters = "FG" if brakes_as_goods(assessment) else "FP"
    percent, speed_kmh = braked_percent(assessment), top_speed(assessment)
    return Etcs(
        f"{letters} {rules.category_digit.value}" if rules.category_digit else letters,
        totals.length_m,
        min(percent, int(rules.most_percent.value)) if percent >= rules.least_percent.value else None,
        speed_kmh and speed_kmh - speed_kmh % rules.speed_step.value,
        totals.loading.whole.line_class if totals.loading else None,
    )


def _kvb(assessment: Assessment, totals: Totals, rules: KvbRules) -> Kvb:
    step_m = rules.length_step.value
    length_m = -(-totals.length_m // step_m) * step_m
    if assessment.verdict == "refused":
        return Kvb(None, length_m, None)
    braked_t = min([assessment.braked_t or 0, *(row.available_t for row in assessment.sections if row.available_t)])
    tables = [rules.table_for(name or "") for name in {row.runs_as for row in assessment.sections}]
    found = [deceleration(table, totals.mass_t, braked_t) if table else None for table in tables]
    return Kvb(top_speed(assessment), length_m, lowest(found))


def lowest(figures: list[Any]) -> Any:
    """None if any of them is."""
    return None if None in figures else min(figures)


def deceleration(table: KvbTable, mass_t: int, braked_t: int) -> Exact | None:
    """That of the highest step that the braked weight reaches, in the band of the train's whole mass.

    Step 0 needs its percentage of the band's bottom, and the others of its top, rounded up.
    """
    tops_t = table.bands.value
    band = bisect_left(tops_t, mass_t)
    if not 0 < band < len(tops_t):
        return None
    reached = [
        figure
        for step, (percent, figure) in enumerate(zip(table.percents.value, table.decelerations.value, strict=True))
        if braked_t >= percent_up(percent, tops_t[band] if step else tops_t[band - 1] + 1)
    ]
    return max(reached, default=None)


def kvb_caution(assessment: Assessment) -> Message | None:
    """Goes wherever a coefficient is shown, unless the book has them from an official text or from its operator."""
    rules = assessment.train.book.kvb
    cited: list[Citation] = [table.decelerations for table in rules.tables] if rules else []
    if any(each.basis not in ("S", "O") for each in cited):
        return Message("The KVB coefficients rest on one unofficial source. The operator's own table prevails.")
    return None


def with_train_data(assessment: Assessment, language: str) -> dict[str, Any]:
    """The result with its `train_data`. That of a train which crosses a border is its first leg's."""
    result = assessment.as_dict(language)
    legs = [train_data_as_dict(leg, language, is_refused=assessment.verdict == "refused") for leg in assessment.parts]
    for row, data in zip(result.get("legs", ()), legs, strict=False):
        row["train_data"] = data
    return result | {"train_data": legs[0]}


def train_data_as_dict(leg: Assessment, language: str, *, is_refused: bool = False) -> dict[str, Any]:
    etcs, kvb = train_data(leg)
    no_speed = {"speed_kmh": None} if is_refused else {}
    coefficient = float(kvb.deceleration) if kvb and kvb.deceleration and not is_refused else None
    caution = kvb_caution(leg) if coefficient else None
    return {
        "etcs": etcs and etcs._asdict() | no_speed,
        "kvb": kvb and kvb._asdict() | {"deceleration": coefficient} | no_speed,
        "notes": [caution.render(language)] if caution else [],
    }
