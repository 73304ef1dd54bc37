"""The conditions for a goods train's brake that have a figure."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Quantity, calculation
from vehicles.rating.terms import TYPES_DE_FREINS
from vehicles.rating.uic.checklist import Brake, Checklist, Conformity, Measured, duration, weight
from vehicles.rating.uic.stop_limit import BRAKING, MEASURED_STOP, TRIAL_SPEED, tolerated_m

_BORES, _MASSES, _AXLES = (1, 100), (1, 20_000), (2, 1000)


class TestedGoodsBrake(Brake):
    plaine_montagne: Annotated[bool, Label(phrase("It has a plaine-montagne device"))] = False
    first_stage_percent: Annotated[
        Measured, Quantity(phrase("First stage, of the full block pressure"), "%", within=(0, 100))
    ] = None
    short_filling_s: Annotated[Measured, duration(phrase("Filling to 95 %, shortest stroke"))] = None
    long_filling_s: Annotated[Measured, duration(phrase("Filling to 95 %, longest stroke"))] = None
    short_pressure_t: Annotated[Measured, weight(phrase("Block pressure, shortest stroke"), "Q1")] = None
    long_pressure_t: Annotated[Measured, weight(phrase("Block pressure, longest stroke"), "Q2")] = None
    loaded_short_pressure_t: Annotated[Measured, weight(phrase("Block pressure, loaded, shortest stroke"), "Q3")] = None
    loaded_long_pressure_t: Annotated[Measured, weight(phrase("Block pressure, loaded, longest stroke"), "Q4")] = None
    short_release_s: Annotated[Measured, duration(phrase("Release, shortest stroke"))] = None
    long_release_s: Annotated[Measured, duration(phrase("Release, longest stroke"))] = None
    montagne_short_release_s: Annotated[Measured, duration(phrase("Release in montagne, shortest stroke"))] = None
    montagne_long_release_s: Annotated[Measured, duration(phrase("Release in montagne, longest stroke"))] = None
    pipe_bore_mm: Annotated[Measured, Quantity(phrase("Bore of the pipe"), "mm", within=_BORES)] = None
    hose_bore_mm: Annotated[Measured, Quantity(phrase("Bore of the hoses"), "mm", within=_BORES)] = None
    cock_bore_mm: Annotated[Measured, Quantity(phrase("Bore of the cocks"), "mm", within=_BORES)] = None
    locomotive_filling_s: Annotated[Measured, duration(phrase("Filling on the locomotive"))] = None
    locomotive_release_s: Annotated[Measured, duration(phrase("Release on the locomotive"))] = None
    loaded_train_t: Annotated[Measured, Quantity(phrase("Heaviest loaded train worked"), "t", within=_MASSES)] = None
    part_loaded_train_t: Annotated[
        Measured, Quantity(phrase("Heaviest part-loaded train worked"), "t", within=_MASSES)
    ] = None
    steep_axles: Annotated[
        int | None, Quantity(phrase("Axles of the longest empty train, on steep lines"), within=_AXLES)
    ] = None
    level_axles: Annotated[
        int | None, Quantity(phrase("Axles of the longest empty train, in the plain"), within=_AXLES)
    ] = None
    stop_speed_kmh: Annotated[Measured, TRIAL_SPEED] = None
    braking: Annotated[Measured, BRAKING] = None
    stop_m: Annotated[Measured, MEASURED_STOP] = None
    buffer_gap_mm: Annotated[
        Measured, Quantity(phrase("Widest gap between buffers with no shock"), "mm", within=(0, 500))
    ] = None


@calculation(
    "goods-conformity",
    Message("Goods train brake"),
    Message("Judges measured values against the UIC conditions for a goods brake. Leave out what was not measured."),
    f"{TYPES_DE_FREINS}, 2°",
    plaine_montagne=True,
    tare_t=12,
    full_depression_kgcm2=1.3,
    propagation_ms=170,
    first_stage_percent=16,
    short_filling_s=32,
    long_filling_s=52,
    short_pressure_t=9.6,
    long_pressure_t=7.8,
    short_release_s=30,
    long_release_s=55,
    montagne_short_release_s=60,
    montagne_long_release_s=105,
    pipe_bore_mm=25,
    stop_speed_kmh=60,
    braking=0.255,
    stop_m=720,
)
def goods_conformity(given: TestedGoodsBrake) -> Answer[Conformity]:
    sheet = Checklist(given)
    sheet.judge_pressures("5", tolerance=0.5)
    sheet.judge("7", "propagation_ms", least=100)
    sheet.judge("9", "tail_depression_kgcm2", most=0.5)
    sheet.judge("10", "full_depression_kgcm2", 1, 1.5)
    sheet.judge("10", "loaded_depression_kgcm2", 1, 1.7, applies=given.load_braking)
    sheet.judge("11", "first_stage_percent", most=20)
    # Each bound is stated for the stroke that comes nearest to it, so both bounds hold for both strokes.
    for stroke in ("short", "long"):
        sheet.judge("11", f"{stroke}_filling_s", 28, 60)
    for stroke in ("short", "long"):
        sheet.judge_share("13", f"{stroke}_pressure_t", 0.5, 0.85)
    for stroke in ("short", "long"):
        sheet.judge_share("14", f"loaded_{stroke}_pressure_t", 0.5, 0.85, loaded=True)
    sheet.judge_stroke("15")
    plaine, montagne = (25, 60), (45, 110)
    for stroke in ("short", "long"):
        sheet.judge("16", f"{stroke}_release_s", *(plaine if given.plaine_montagne else montagne))
    for stroke in ("short", "long"):
        sheet.judge("16", f"montagne_{stroke}_release_s", *montagne, applies=given.plaine_montagne)
    sheet.judge("20", "pipe_bore_mm", 25, 30)
    sheet.judge("20", "hose_bore_mm", 25, 30)
    sheet.judge("20", "cock_bore_mm", least=25)
    sheet.judge("24", "locomotive_filling_s", least=60)
    sheet.judge("24", "locomotive_release_s", least=50)
    sheet.judge("25", "loaded_train_t", least=1500)
    sheet.judge("25", "part_loaded_train_t", least=1200)
    sheet.judge("25", "steep_axles", least=150)
    sheet.judge("25", "level_axles", least=200)
    sheet.judge("26", "piped_group", least=15)
    most_m = None
    if given.stop_speed_kmh and given.braking:
        most_m = tolerated_m(given.stop_speed_kmh, given.braking, sheet.working)
    sheet.add("27", "stop_m", MEASURED_STOP.heading, given.stop_m if most_m else None, None, most_m)
    sheet.judge("27 bis", "buffer_gap_mm", least=100)
    return sheet.answer()
