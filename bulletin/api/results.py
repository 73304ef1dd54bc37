"""The shape of the engine's answer, for the schema. `Assessment.as_dict` writes it."""

from pydantic import BaseModel, Field

from regles.engine.codes import Severity
from regles.engine.document import BrakeState, Braking, TrainDocument
from regles.engine.result import SectionMethod, Verdict
from vehicles.line_classes import LineClass
from vehicles.markings import Lever, Regime


class ResultBook(BaseModel):
    id: str
    version: str
    status: str = Field(description="What the book may be relied on for, as `historical` or `indicative`.")


class ResultTotals(BaseModel):
    """Null where a vehicle is unknown: a missing figure is never taken as zero."""

    vehicles: int
    wagons: int | None
    axles: int | None
    length_m: int | None
    mass_t: int | None
    hauled_mass_t: int | None
    braked_t: int | None
    percent: int | None
    line_class: LineClass | None = Field(
        default=None, description="What the hauled vehicles need. Null where the book has no classes, or none will do."
    )


class ResultEtcs(BaseModel):
    category: str = Field(description="FP or FG, then the digit if the book sets one.")
    length_m: int
    percent: int | None = Field(description="Null below the lowest that can be entered.")
    speed_kmh: int | None = Field(description="Null for a refused train.")
    axle_load_category: LineClass | None = Field(description="With the locomotives.")


class ResultKvb(BaseModel):
    speed_kmh: int | None = Field(description="Null for a refused train.")
    length_m: int
    deceleration: float | None = Field(description="In m/s². Null where the book's tables have none.")


class ResultTrainData(BaseModel):
    """What the driver types in the cab. Each is null where the book has no rules for it."""

    etcs: ResultEtcs | None
    kvb: ResultKvb | None
    notes: list[str] = Field(description="Show them wherever the figures are shown.")


_TRAIN_DATA = Field(default=None, description="Present where it was asked for, and on all but older bulletins.")


class ResultVehicle(BaseModel):
    position: int = Field(description="From 1 at the head, locomotives included.")
    number: str
    mass_kg: int | None
    regime: Regime | None
    lever: Lever | None
    brake_state: BrakeState | None
    braked_t: float | None
    un_numbers: list[str] = Field(default=[], description="Present where there are any.")
    danger_labels: list[str] = Field(default=[], description="Present where there are any.")
    max_speed_kmh: int | None = Field(default=None, description="Present where its load table lowers its speed.")


class ResultSection(BaseModel):
    """Which figures are present depends on the method."""

    name: str
    method: SectionMethod | None
    speed_kmh: int | None
    runs_as: str | None = Field(description="The category that the train runs as.")
    rulebook: str = Field(default="", description="The id of the book that judged it. Absent from older bulletins.")
    required_percent: float | None = Field(
        default=None, description="As planned. Null where the need is no percentage."
    )
    available_percent: int | None = Field(default=None, description="After any length factor.")
    required_t: int | None = Field(default=None, description="For stopping as planned, before any reduction.")
    available_t: int | None = None
    derive_required_t: int | None = None
    derive_available_t: int | None = None
    required_axles: int | None = None
    available_axles: int | None = None
    working: list[str] = Field(description="How the figures were reached.")


class ResultFinding(BaseModel):
    code: str
    severity: Severity
    section: str | None
    positions: list[int]
    message: str
    rule: str = Field(description="The rule, its source and its basis.")


class ResultLeg(BaseModel):
    """The part of a route that one book judges."""

    first_section: int = Field(description="From 1.")
    rulebook: ResultBook
    category: str
    braking: Braking | None
    verdict: Verdict
    speed_kmh: int | None
    braked_t: int | None
    vehicles: list[ResultVehicle] = Field(description="Their order and settings at its start.")
    train_data: ResultTrainData | None = _TRAIN_DATA


class Result(BaseModel):
    number: str
    date: str = Field(json_schema_extra={"format": "date"})
    verdict: Verdict
    speed_kmh: int | None = Field(description="The lowest over the route; null when refused.")
    rulebook: ResultBook
    category: str
    braking: Braking | None
    totals: ResultTotals
    vehicles: list[ResultVehicle]
    sections: list[ResultSection]
    findings: list[ResultFinding]
    after_reversal: list[ResultVehicle] = Field(default=[], description="Order and settings after the first reversal.")
    percent_after_factor: int | None = Field(
        default=None, description="Present under tables: after the length factor, and the lower of two modes."
    )
    legs: list[ResultLeg] = Field(default=[], description="Present where the train crosses a border.")
    train_data: ResultTrainData | None = _TRAIN_DATA


class ResultRemedy(BaseModel):
    """The verdict and speed are those of the train once the remedy is applied."""

    summary: str
    verdict: Verdict
    speed_kmh: int | None


class AmendedTrain(ResultRemedy):
    train: TrainDocument = Field(description="The whole amended document, ready to be checked again.")


class CheckResult(Result):
    remedies: list[AmendedTrain] = Field(default=[], description="Present where they were asked for. Best first.")
    question: str = Field(default="", description="Present with the remedies where figures must be given first.")
