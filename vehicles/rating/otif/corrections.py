"""Corrections of an accepted mean distance (S.3.2.2)."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Quantity, Working, calculation
from vehicles.rating.otif.k_factor import BEST_EFFICIENCY, EFFICIENCY_CEILING
from vehicles.rating.otif.percentages import DISTANCES_M, LAMBDA, Nominal, percent_for
from vehicles.rating.ranges import require_within
from vehicles.rating.terms import KMH_PER_MS, OTIF, STOP
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

_EFFICIENCIES = (0.5, BEST_EFFICIENCY)
_DIAMETERS = (300, 1500)
_DISCS = phrase("Only for disc brakes.")

Filling = Annotated[
    float | None,
    Quantity(
        phrase("Measured filling time"),
        "s",
        symbol="ts",
        within=(1, 10),
        help=phrase("Only where a single vehicle was tested."),
    ),
]
BuildUp = Annotated[float, Quantity(phrase("Equivalent build-up time"), "s", symbol="te", within=(0, 60))]
Resistance = Annotated[float, Quantity(phrase("Mean running resistance"), "kN", symbol="W", within=(0, 500))]


def at_nominal_filling(distance_m: float, nominal_kmh: int, filling_s: float | None, working: Working) -> float:
    if filling_s is None:
        return distance_m
    working.know(s=distance_m, Vnom=nominal_kmh)
    corrected_m = distance_m + (2 - filling_s / 2) * nominal_kmh / KMH_PER_MS
    return working.let("s′", "{s} + (2 − {ts} ÷ 2) × {Vnom} ÷ 3.6", corrected_m, "m")


class TestedMean(Strict):
    nominal_kmh: Nominal
    mean_m: Annotated[float, Quantity(phrase("Mean distance"), "m", symbol="sm", within=DISTANCES_M)]
    build_up_s: BuildUp
    force_kn: Annotated[float, Quantity(phrase("Mean braking force"), "kN", symbol="Ftest", within=(0.1, 5000))]
    resistance_kn: Resistance
    test_efficiency: Annotated[
        float, Quantity(phrase("Rigging efficiency in the test"), symbol="ηtest", within=_EFFICIENCIES)
    ]
    service_efficiency: Annotated[
        float, Quantity(phrase("Rigging efficiency in service"), symbol="ηm", within=_EFFICIENCIES)
    ]
    test_wheel_mm: Annotated[
        float | None, Quantity(phrase("Wheel in the test"), "mm", symbol="dtest", within=_DIAMETERS, help=_DISCS)
    ] = None
    half_worn_wheel_mm: Annotated[
        float | None, Quantity(phrase("Half-worn wheel"), "mm", symbol="dm", within=_DIAMETERS, help=_DISCS)
    ] = None
    filling_s: Filling = None


class CorrectedMean(Strict):
    corrected_m: Annotated[float, Label(phrase("Corrected distance"), STOP.unit)]
    lambda_percent: Annotated[float, LAMBDA]


@calculation(
    "mean-correction",
    Message("Correction of a mean distance"),
    Message("Brings an accepted mean to service efficiency, half-worn wheels and a filling time of 4 s."),
    f"{OTIF}, S.3.2.2",
    nominal_kmh=100,
    mean_m=480,
    build_up_s=2,
    force_kn=80,
    resistance_kn=2,
    test_efficiency=0.91,
    service_efficiency=0.83,
    filling_s=4.4,
)
def mean_correction(given: TestedMean) -> Answer[CorrectedMean]:
    formula, force_kn = "{Ftest} × {ηm} ÷ {ηtest}", given.force_kn * given.service_efficiency / given.test_efficiency
    if given.test_wheel_mm and given.half_worn_wheel_mm:
        formula, force_kn = formula + " × {dtest} ÷ {dm}", force_kn * given.test_wheel_mm / given.half_worn_wheel_mm
    elif given.test_wheel_mm or given.half_worn_wheel_mm:
        missing = "half_worn_wheel_mm" if given.test_wheel_mm else "test_wheel_mm"
        raise refusal(Message("Give both wheel diameters, or neither."), missing)
    speed_ms = given.nominal_kmh / KMH_PER_MS
    require_within(Message("Equivalent build-up time"), given.build_up_s, 0, given.mean_m / speed_ms, "s", "build_up_s")
    working = Working(given)
    working.let("Fcorr", formula, force_kn, "kN")
    free_m = working.let("s0", "{te} × {Vnom} ÷ 3.6", given.build_up_s * speed_ms, "m")
    stretch = (given.force_kn + given.resistance_kn) / (force_kn + given.resistance_kn)
    distance_m = free_m + stretch * (given.mean_m - free_m)
    working.let("s", "{s0} + ({Ftest} + {W}) ÷ ({Fcorr} + {W}) × ({sm} − {s0})", distance_m, "m")
    distance_m = at_nominal_filling(distance_m, given.nominal_kmh, given.filling_s, working)
    percent = percent_for(given.nominal_kmh, distance_m, working)
    return Answer(CorrectedMean(corrected_m=distance_m, lambda_percent=percent), working, notes=[EFFICIENCY_CEILING])
