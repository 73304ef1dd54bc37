"""A long descent with a direct-release brake, which must come off to recharge while the train gathers speed."""

from typing import Annotated

from regles.physics.maison import ROLLING_RESISTANCE
from regles.physics.standing import Gradient, TrainMass
from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Quantity, Working, calculation
from vehicles.rating.ranges import require_within
from vehicles.rating.rounding import settled, up
from vehicles.rating.terms import GRAVITY, KMH_PER_MS
from vehicles.reading.fields import Strict

HUBERTI_DOYEN = "Huberti, Doyen, À propos d'un programme d'essais des freins pour trains de marchandises"
# What stays braked holds back 4 % of its weight.
HELD_KGF_PER_T = 40

_HELD = Quantity(phrase("Weight that stays braked"), "t", symbol="x", within=(0, 20_000))
_SWING = Quantity(phrase("Swing of speed"), "km/h", symbol="ΔV", within=(1, 100))
_TIME = Quantity(phrase("Time to recharge"), "s", symbol="t", within=(1, 600))
_STEADY = Mark("success", Message("The train gathers no speed: there is all the time needed."))
Push = Annotated[float, Label(phrase("Accelerating force"), "kgf")]


class Descent(Strict):
    mass_t: TrainMass
    down_permille: Gradient

    def gravity_kgf(self) -> float:
        return self.mass_t * (self.down_permille - ROLLING_RESISTANCE)

    def impulse(self, swing_kmh: float) -> float:
        """The kgf·s that raise the speed by so much."""
        return 1000 * self.mass_t / GRAVITY * swing_kmh / KMH_PER_MS


class HeldDescent(Descent):
    held_t: Annotated[float, _HELD]

    def push_kgf(self, working: Working) -> float:
        require_within(_HELD.name, self.held_t, 0, self.mass_t, "t", "held_t")
        force = self.gravity_kgf() - HELD_KGF_PER_T * self.held_t
        return working.let("F", "{P} × ({i} − 3) − 0.04 × 1000 × {x}", force, "kgf")


class Recharge(HeldDescent):
    swing_kmh: Annotated[float, _SWING]


class RechargeTime(Strict):
    seconds: Annotated[float | None, Label(_TIME.text, "s")]
    force_kgf: Push


@calculation(
    "recharge-time",
    Message("Time to recharge"),
    Message("How long the brake can stay off to recharge before the speed has risen by the swing allowed."),
    f"{HUBERTI_DOYEN}, II",
    mass_t=885,
    down_permille=20,
    held_t=50,
    swing_kmh=25,
)
def recharge_time(given: Recharge) -> Answer[RechargeTime]:
    working = Working(given)
    force = given.push_kgf(working)
    if settled(force) <= 0:
        return Answer(RechargeTime(seconds=None, force_kgf=force), working, conclusion=_STEADY)
    seconds = working.let("t", "1000 × {P} ÷ 9.81 × {ΔV} ÷ 3.6 ÷ {F}", given.impulse(given.swing_kmh) / force, "s")
    return Answer(RechargeTime(seconds=seconds, force_kgf=force), working)


class TimedRelease(HeldDescent):
    seconds: Annotated[float, _TIME]


class Swing(Strict):
    swing_kmh: Annotated[float, Label(_SWING.text, "km/h")]
    force_kgf: Push


@calculation(
    "recharge-swing",
    Message("Swing for a given time"),
    Message("How much speed the train gathers while its brake is off to recharge."),
    f"{HUBERTI_DOYEN}, II",
    mass_t=885,
    down_permille=16,
    held_t=50,
    seconds=48,
)
def recharge_swing(given: TimedRelease) -> Answer[Swing]:
    working = Working(given)
    force = given.push_kgf(working)
    if settled(force) <= 0:
        return Answer(Swing(swing_kmh=0, force_kgf=force), working, conclusion=_STEADY)
    swing = working.let("ΔV", "3.6 × 9.81 × {F} × {t} ÷ (1000 × {P})", force * given.seconds / given.impulse(1), "km/h")
    return Answer(Swing(swing_kmh=swing, force_kgf=force), working)


class Programme(Descent):
    swing_kmh: Annotated[float, _SWING]
    seconds: Annotated[float, _TIME]
    engine_t: Annotated[float, Quantity(phrase("Engine and tender"), "t", symbol="M", within=(0, 1000))]
    wagon_t: Annotated[float, Quantity(phrase("Braked weight of a wagon"), "t", symbol="w", within=(1, 200))]


class HeldWagons(Strict):
    wagons: Annotated[int | None, Label(phrase("Wagons that must stay braked"))]
    held_t: Annotated[float, Label(_HELD.text, "t")]


@calculation(
    "wagons-held",
    Message("Wagons that must stay braked"),
    Message("How many wagons must keep braking, beside the engine, to leave the time to recharge."),
    f"{HUBERTI_DOYEN}, II",
    mass_t=885,
    down_permille=25,
    swing_kmh=25,
    seconds=48,
    engine_t=85,
    wagon_t=8,
)
def wagons_held(given: Programme) -> Answer[HeldWagons]:
    require_within(Message("Engine and tender"), given.engine_t, 0, given.mass_t, "t", "engine_t")
    working = Working(given)
    allowed = given.impulse(given.swing_kmh) / given.seconds
    working.let("F", "1000 × {P} ÷ 9.81 × {ΔV} ÷ 3.6 ÷ {t}", allowed, "kgf")
    held_t = max(given.gravity_kgf() - allowed, 0) / HELD_KGF_PER_T
    working.let("x", "max({P} × ({i} − 3) − {F} ; 0) ÷ (0.04 × 1000)", held_t, "t")
    if settled(held_t) > given.mass_t:
        impossible = Mark("error", Message("Even the whole train, kept braked, would not be enough."))
        return Answer(HeldWagons(wagons=None, held_t=held_t), working, conclusion=impossible)
    wagons = working.let("n", "ceil(max({x} − {M} ; 0) ÷ {w})", up(max(held_t - given.engine_t, 0) / given.wagon_t))
    return Answer(HeldWagons(wagons=wagons, held_t=held_t), working)
