"""The conditions for a passenger train's brake that have a figure."""

from typing import Annotated

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Quantity, calculation
from vehicles.rating.terms import TYPES_DE_FREINS
from vehicles.rating.uic.checklist import BAR, Brake, Checklist, Conformity, Measured, duration, weight


class PassengerBrake(Brake):
    bogie_coach: Annotated[bool, Label(phrase("It is a coach or a van on bogies"))]
    graduated_release: Annotated[bool, Label(phrase("Its release is graduable"))] = False
    changeover: Annotated[bool, Label(phrase("It has a device to lower or slow a strong brake"))] = False
    full_load_t: Annotated[
        Measured, Quantity(phrase("Load allowed in passenger trains"), "t", symbol="M", within=(0.1, 999))
    ] = None
    braked_t: Annotated[Measured, weight(phrase("Braked weight"), "B")] = None
    loaded_braked_t: Annotated[Measured, weight(phrase("Braked weight, loaded"), "Bc")] = None
    filling_s: Annotated[Measured, duration(phrase("Filling to 95 %"))] = None
    loaded_filling_s: Annotated[Measured, duration(phrase("Filling to 95 %, in the slower position"))] = None
    release_s: Annotated[Measured, duration(phrase("Release to 0.4 kg/cm²"))] = None
    loaded_release_s: Annotated[Measured, duration(phrase("Release to 0.4 kg/cm², loaded"))] = None
    overcharge_s: Annotated[Measured, duration(phrase("Time at 6 kg/cm² with no overcharge"))] = None
    sensitivity_s: Annotated[Measured, duration(phrase("Time to act on a fall of 0.6 kg/cm² in 6 s"))] = None
    insensitivity_kgcm2: Annotated[
        Measured, Quantity(phrase("Largest fall in a minute with no action"), BAR, within=(0, 10))
    ] = None
    bleed_minutes: Annotated[
        Measured, Quantity(phrase("Time from 6 to 5 kg/cm² with no action"), "min", within=(0, 120))
    ] = None
    train_release_s: Annotated[Measured, duration(phrase("Release of the last vehicle, 60 axles"))] = None
    smooth_piped_group: Annotated[
        int | None, Quantity(phrase("Piped group with no shock, among 40 vehicles"), within=(0, 40))
    ] = None
    inexhaustibility_percent: Annotated[
        Measured, Quantity(phrase("Cylinder pressure left after any handling"), "%", within=(0, 200))
    ] = None


def _judge_load_device(sheet: Checklist, brake: PassengerBrake) -> None:
    if brake.load_braking:
        return
    share = None
    if brake.full_load_t is not None and brake.tare_t is not None:
        share = sheet.working.let("(6)", "{M} ÷ {t}", brake.full_load_t / brake.tare_t)
    sheet.add("6", "full_load_t", Message("Load ÷ tare, with no load braking"), share, None, 1, most_excluded=True)


def _judge_change_load(sheet: Checklist, brake: PassengerBrake) -> None:
    if not brake.load_braking:
        return
    share = None
    if brake.change_load_t is not None and brake.full_load_t:
        share = sheet.working.let("(15)", "{c} ÷ {M}", brake.change_load_t / brake.full_load_t)
    sheet.add("15", "change_load_t", Message("Least load for the loaded position ÷ load allowed"), share, 0.25, None)


@calculation(
    "passenger-conformity",
    Message("Passenger brake"),
    Message(
        "Judges measured values against the UIC conditions for a passenger brake. Leave out what was not measured."
    ),
    f"{TYPES_DE_FREINS}, 1°",
    bogie_coach=True,
    tare_t=42,
    full_load_t=6,
    braked_t=48,
    full_depression_kgcm2=1.4,
    stroke_mm=200,
    rigging_ratio=9,
    filling_s=4,
    release_s=15,
    sensitivity_s=3,
    propagation_ms=180,
)
def passenger_conformity(given: PassengerBrake) -> Answer[Conformity]:
    sheet, loads = Checklist(given), given.load_braking
    sheet.judge_pressures("2", tolerance=1)
    least, most, most_loaded = (1.3, 1.6, 1.6) if given.slack_adjuster else (1, 1.5, 1.7)
    sheet.judge("5", "full_depression_kgcm2", least, most)
    sheet.judge("5", "loaded_depression_kgcm2", least, most_loaded, applies=loads)
    _judge_load_device(sheet, given)
    sheet.judge_stroke("10")
    quickest, slowest = (3, 5) if given.bogie_coach else (4, 8)
    sheet.judge("11", "filling_s", quickest, slowest)
    sheet.judge("11", "loaded_filling_s", quickest, 1.2 * slowest, applies=loads)
    sheet.judge("12", "release_s", 10, 20)
    sheet.judge("12", "loaded_release_s", 10, 20, applies=loads)
    sheet.judge_share("14", "braked_t", least=0.95)
    sheet.judge_share("15", "loaded_braked_t", least=0.95, loaded=True)
    _judge_change_load(sheet, given)
    if not given.changeover:
        sheet.judge_share("16", "braked_t", most=1.2)
        sheet.judge_share("16", "loaded_braked_t", most=1.2, loaded=True)
    sheet.judge("17", "overcharge_s", least=10)
    sheet.judge("18", "sensitivity_s", most=6)
    sheet.judge("18", "insensitivity_kgcm2", least=0.3)
    sheet.judge("18", "bleed_minutes", most=10)
    sheet.judge("19", "propagation_ms", least=150)
    sheet.judge("20", "train_release_s", most=35)
    sheet.judge("21", "piped_group", least=2)
    sheet.judge("21", "tail_depression_kgcm2", most=0.5)
    sheet.judge("22", "smooth_piped_group", least=6)
    sheet.judge("24", "inexhaustibility_percent", least=85, applies=given.graduated_release)
    return sheet.answer()
