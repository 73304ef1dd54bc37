"""Every code that a finding can have. Its severity, its title, its cure and its traits are declared here alone."""

from enum import Enum, StrEnum, auto
from typing import Literal, Self

from vehicles.i18n import Message

Severity = Literal["error", "restriction", "warning"]


class Cure(Enum):
    """What the search for remedies tries against an error. `remedies/proposals.py` has the plans of each.

    Any code may take any cure, but one that doesn't suit the fault finds no remedy.
    Where a train has several errors, the cure that stands first here is tried first.
    """

    NONE_IN_THE_YARD = auto()
    """Nothing, and the search ends: no change that a yard can make will do."""
    SET_OFF_THE_VEHICLE = auto()
    """Set off every vehicle that the finding names."""
    PUT_LOCOMOTIVES_FIRST = auto()
    """Move the working locomotives to the head."""
    RESTORE_THE_PIPE = auto()
    """Open the closed cocks, and set off the vehicles that have no pipe."""
    TURN_LEVERS_DOWN = auto()
    """Put each lever that is too high where it is due."""
    CHANGE_REGIMES = auto()
    """Put the named vehicles in the regime asked for, or change the train's braking or category."""
    BRAKE_LESS_IN_P = auto()
    """Take brakes out of P until the cited mass is met, or change the train's braking."""
    BRAKE_THE_HEAD = auto()
    """Put a braked locomotive first, or set off the named one."""
    MOVE_DEAD_LOCOMOTIVES = auto()
    """Move the dead locomotives, or set some off."""
    BRAKE_FOR_THE_LOAD = auto()
    """Turn levers up, run in another category, or set off the named wagons."""
    SET_OFF_ENOUGH = auto()
    """Set off as few of the named vehicles as will do, or change the braking. It suits a limit on their number."""
    LIGHTEN = auto()
    """Set off as few vehicles as will do, the heaviest or the rearmost first."""
    SHORTEN = auto()
    """Set off as few vehicles as will do, the rearmost or the longest first."""
    GAIN_BRAKED_WEIGHT = auto()
    """Turn levers up, man screw brakes, change the braking, or set off the worst braked vehicles."""
    STRENGTHEN_THE_REAR = auto()
    """Bring braked weight into the second half of the train."""
    BREAK_UP_RUNS = auto()
    """Put braked wagons into each unbraked run that is longer than the cited figure, or set some of it off."""
    BRAKE_THE_TAIL = auto()
    """Put a braked wagon last, man screw brakes behind the last braked one, or set the unbraked tail off."""
    KEEP_GOODS_APART = auto()
    """Put plain wagons between explosives and what they must stand apart from, or set either off."""


class Trait(Enum):
    """What the rest of the program needs to know of a finding."""

    FROM_ISOLATION = auto()
    """Isolating a brake on the line can bring it about, so the last resort may let the train creep on despite it.

    Any other error was there before, and the train may not go on.
    """
    DERIVE = auto()
    """The train, or its rear, would not hold on the gradient."""
    LIMITS_SPEED = auto()
    """It gives the driver a speed to keep to, so the bulletin prints it in large type."""
    SLOWED_BY_BRAKES = auto()
    """A better braked train would run faster."""
    CURED_BY_SHUNTING = auto()
    """The same vehicles in another order may pass."""
    LACKS_FIGURES = auto()
    """The yard is asked for the vehicle's figures. No remedy sets that vehicle off."""
    FOLLOWS_THE_VEHICLE = auto()
    """The vehicle would bring it into any train, wherever it stood and however it was loaded or set."""
    UNJUDGED = auto()
    """It says what the engine left aside, so the bulletin prints it under “Not judged”."""
    FROM_THE_ACCOUNTS = auto()
    """It needs the register, the entry as it was given, or the journey's other legs.

    So a train that stands alone, with all spelled out, doesn't repeat it.
    """


class Code(StrEnum):
    """Each is: the code as programs read it, its severity, its title, then its cure and its traits if it has any."""

    severity: Severity
    heading: Message
    cure: Cure | None
    traits: frozenset[Trait]

    def __new__(cls, code: str, *_: object) -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        return member

    def __init__(self, code: str, severity: Severity, heading: Message, *others: Cure | Trait) -> None:
        self.severity = severity
        self.heading = heading
        self.cure = next((each for each in others if isinstance(each, Cure)), None)
        self.traits = frozenset(each for each in others if isinstance(each, Trait))

    NO_LOCOMOTIVE = "no-locomotive", "error", Message("No working locomotive"), Cure.NONE_IN_THE_YARD
    NOT_COVERED = "not-covered", "error", Message("Train not covered by the rules"), Cure.PUT_LOCOMOTIVES_FIRST
    BOOK_RETIRED = "book-retired", "error", Message("Rules that clear no more trains"), Cure.NONE_IN_THE_YARD
    ROUTE_BROKEN = "route-broken", "error", Message("Route with a gap"), Cure.NONE_IN_THE_YARD
    VEHICLE_UNKNOWN = (
        "vehicle-unknown",
        "error",
        Message("Unknown vehicle"),
        Cure.NONE_IN_THE_YARD,
        Trait.LACKS_FIGURES,
        Trait.FOLLOWS_THE_VEHICLE,
    )
    NUMBER_INVALID = (
        "number-invalid",
        "error",
        Message("Mistyped number"),
        Cure.SET_OFF_THE_VEHICLE,
        Trait.FOLLOWS_THE_VEHICLE,
    )
    NUMBER_DUPLICATE = "number-duplicate", "error", Message("Vehicle listed twice"), Cure.SET_OFF_THE_VEHICLE
    OVERLOADED = "overloaded", "error", Message("Overloaded vehicle"), Cure.SET_OFF_THE_VEHICLE
    BRAKED_WEIGHT_IMPLAUSIBLE = (
        "braked-weight-implausible",
        "error",
        Message("Implausible braked weight"),
        Cure.SET_OFF_THE_VEHICLE,
        Trait.FOLLOWS_THE_VEHICLE,
    )
    MARKINGS_IMPLAUSIBLE = "markings-implausible", "error", Message("Markings that can't be")
    DECLARED_STALE = "declared-stale", "error", Message("Declared braked weight no longer holds"), Trait.LACKS_FIGURES
    PIPE_BROKEN = "pipe-broken", "error", Message("Brake pipe interrupted"), Cure.RESTORE_THE_PIPE
    HEAD_UNBRAKED = (
        "head-unbraked",
        "error",
        Message("First vehicle unbraked"),
        Cure.BRAKE_THE_HEAD,
        Trait.FROM_ISOLATION,
    )
    TAIL_UNBRAKED = (
        "tail-unbraked",
        "error",
        Message("Last vehicle unbraked"),
        Cure.BRAKE_THE_TAIL,
        Trait.FROM_ISOLATION,
        Trait.CURED_BY_SHUNTING,
    )
    LEVER_TOO_HIGH = "lever-too-high", "error", Message("Lever set too high"), Cure.TURN_LEVERS_DOWN
    REGIME_UNAVAILABLE = "regime-unavailable", "error", Message("Regime that the vehicle lacks"), Cure.CHANGE_REGIMES
    REGIME_NOT_ALLOWED = "regime-not-allowed", "error", Message("Regime not allowed"), Cure.CHANGE_REGIMES
    REGIME_MIX = "regime-mix", "error", Message("Too much braked in P"), Cure.BRAKE_LESS_IN_P
    LOAD_LIMIT = (
        "load-limit",
        "error",
        Message("Load too heavy for the brake"),
        Cure.BRAKE_FOR_THE_LOAD,
        Trait.FROM_ISOLATION,
    )
    UNBRAKED_RUN = (
        "unbraked-run",
        "error",
        Message("Too many unbraked in a row"),
        Cure.BREAK_UP_RUNS,
        Trait.FROM_ISOLATION,
        Trait.CURED_BY_SHUNTING,
    )
    TOO_MANY_LOCOMOTIVES = "too-many-locomotives", "error", Message("Too many locomotives"), Cure.MOVE_DEAD_LOCOMOTIVES
    TOO_LONG = "too-long", "error", Message("Train too long"), Cure.SHORTEN
    TOO_HEAVY = "too-heavy", "error", Message("Train too heavy"), Cure.LIGHTEN
    WAGON_TOO_LIGHT = "wagon-too-light", "error", Message("Wagon too light for this train"), Cure.SET_OFF_ENOUGH
    LINE_CLASS = "line-class", "error", Message("Vehicle too heavy for the line"), Cure.SET_OFF_THE_VEHICLE
    PROTECTIVE_DISTANCE = (
        "protective-distance",
        "error",
        Message("Dangerous goods too close together"),
        Cure.KEEP_GOODS_APART,
        Trait.CURED_BY_SHUNTING,
    )
    TABLE_MISSING = "table-missing", "error", Message("Braking table missing"), Cure.SHORTEN, Trait.FROM_ISOLATION
    BRAKING_INSUFFICIENT = (
        "braking-insufficient",
        "error",
        Message("Braking insufficient"),
        Cure.GAIN_BRAKED_WEIGHT,
        Trait.FROM_ISOLATION,
    )
    DERIVE_INSUFFICIENT = (
        "derive-insufficient",
        "error",
        Message("Too little braking for dérive"),
        Cure.GAIN_BRAKED_WEIGHT,
        Trait.FROM_ISOLATION,
        Trait.DERIVE,
    )
    DERIVE_SECOND_HALF = (
        "derive-second-half",
        "error",
        Message("Too little braking in the second half"),
        Cure.STRENGTHEN_THE_REAR,
        Trait.FROM_ISOLATION,
        Trait.DERIVE,
        Trait.CURED_BY_SHUNTING,
    )

    INDEX_LOWERED = (
        "index-lowered",
        "restriction",
        Message("Runs in a lower category"),
        Trait.SLOWED_BY_BRAKES,
        Trait.LIMITS_SPEED,
    )
    SPEED_REDUCED = "speed-reduced", "restriction", Message("Speed reduced"), Trait.SLOWED_BY_BRAKES, Trait.LIMITS_SPEED
    VEHICLE_SPEED = (
        "vehicle-speed",
        "restriction",
        Message("Slower vehicle"),
        Trait.FOLLOWS_THE_VEHICLE,
        Trait.LIMITS_SPEED,
    )

    LEVER_TOO_LOW = "lever-too-low", "warning", Message("Lever set too low")
    DEFECT = "defect", "warning", Message("Recorded defect")
    VEHICLE_SHARED = "vehicle-shared", "warning", Message("Vehicle also in another train"), Trait.FROM_THE_ACCOUNTS
    FIGURES_DIFFER = "figures-differ", "warning", Message("Figures differ"), Trait.FROM_THE_ACCOUNTS
    FIGURE_WANTED = "figure-wanted", "warning", Message("Braked weight wanted for another regime")
    TYPE_RATED_LOWER = "type-rated-lower", "warning", Message("Type rated lower"), Trait.FROM_THE_ACCOUNTS
    LOAD_ASSUMED = "load-assumed", "warning", Message("Counted as empty"), Trait.FROM_THE_ACCOUNTS
    NOT_JUDGED = "not-judged", "warning", Message("Not judged"), Trait.UNJUDGED
    LABELS_MISSING = "labels-missing", "warning", Message("Danger labels missing")
    LEVER_ABSENT = "lever-absent", "warning", Message("No such lever")
    ISOLATION_PRESCRIBED = "isolation-prescribed", "warning", Message("Brake to isolate")
    SETTINGS_CHANGE = "settings-change", "warning", Message("Settings to change on the way"), Trait.FROM_THE_ACCOUNTS
    BORDER = "border", "warning", Message("Border"), Trait.FROM_THE_ACCOUNTS
    LEFT_TO_OPERATOR = "left-to-operator", "warning", Message("Left to the operator"), Trait.UNJUDGED
    BRAKING_IGNORED = "braking-ignored", "warning", Message("Braking of the train not used")
    GRADIENT_NOT_JUDGED = "gradient-not-judged", "warning", Message("Gradient not judged"), Trait.UNJUDGED
    LENGTH_NOT_JUDGED = "length-not-judged", "warning", Message("Length not judged"), Trait.UNJUDGED
    DISTANCE_NOT_JUDGED = "distance-not-judged", "warning", Message("Stopping distance not judged"), Trait.UNJUDGED
    LENGTH_NOT_WEIGHTED = "length-not-weighted", "warning", Message("Length not allowed for"), Trait.UNJUDGED
    LIGHT_ENGINE = "light-engine", "warning", Message("Light engine")
    AXLE_LOAD_HIGH = "axle-load-high", "warning", Message("High axle load")
    TEMPORARY_LIMIT = "temporary-limit", "warning", Message("Temporary speed limit"), Trait.LIMITS_SPEED
    BEYOND_BRAKE_ENVELOPE = "beyond-brake-envelope", "warning", Message("Beyond what the brake was proved for")


BY_NAME: dict[str, Code] = {code.value: code for code in Code}
"""For a code that was stored or sent as text."""


def codes_with(mark: Cure | Trait) -> frozenset[Code]:
    return frozenset(code for code in Code if code.cure is mark or mark in code.traits)
