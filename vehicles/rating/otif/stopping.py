"""A stopping distance by calculation: step by step, and by stages of constant deceleration (S.4)."""

import math
from typing import Annotated

from pydantic import Field

from vehicles.i18n import Message, phrase
from vehicles.rating.calculation import Answer, Label, Mark, Pair, Quantity, Series, Working, calculation
from vehicles.rating.otif.corrections import BuildUp, Resistance
from vehicles.rating.ranges import interpolate, require_rising
from vehicles.rating.rounding import settled
from vehicles.rating.terms import GRAVITY, KMH_PER_MS, NEVER_STOPS, OTIF, STOP, Fall, StartSpeed, speed_plot
from vehicles.reading.faults import refusal
from vehicles.reading.fields import Strict

LONGEST_STOP_S = 1800
MOST_PLOTTED = 200

ForceAtSpeed = Annotated[
    tuple[float, float],
    Pair(Quantity(phrase("Speed"), "km/h", within=(0, 350)), Quantity(phrase("Braking force"), "kN", within=(0, 5000))),
]


class Vehicle(Strict):
    speed_kmh: StartSpeed
    mass_t: Annotated[float, Quantity(phrase("Mass"), "t", symbol="m", within=(1, 20_000))]
    rho: Annotated[float, Quantity(phrase("Factor for rotating masses"), symbol="ρ", within=(1, 2))]
    resistance_kn: Resistance = 0
    down_permille: Fall = 0
    filling_s: Annotated[float, Quantity(phrase("Filling time"), "s", symbol="ts", within=(0, 60))] = 4
    step_s: Annotated[float, Quantity(phrase("Time step"), "s", symbol="Δt", within=(0.05, 1))] = 0.1
    forces: Annotated[
        list[ForceAtSpeed],
        Label(phrase("Force by speed"), help=phrase("From 0 to the initial speed, or one line for a constant force.")),
        Field(min_length=1, max_length=100),
    ]

    def deceleration(self, speed_ms: float, applied: float = 1) -> float:
        braking_kn = applied * interpolate(self.forces, speed_ms * KMH_PER_MS)
        gravity_kn = self.mass_t * GRAVITY * self.down_permille / 1000
        return (braking_kn + self.resistance_kn - gravity_kn) / (self.rho * self.mass_t)

    def applied(self, time_s: float) -> float:
        """The share of the force that acts, rising evenly while the cylinder fills."""
        return 1 if time_s >= self.filling_s else time_s / self.filling_s

    def can_stop_from(self, speed_ms: float) -> bool:
        """The force is straight between the rows, so it is weakest at one of them or at an end."""
        below = [speed / KMH_PER_MS for speed, _ in self.forces if speed / KMH_PER_MS < speed_ms]
        return all(settled(self.deceleration(speed)) > 0 for speed in (0, *below, speed_ms))


class SteppedStop(Strict):
    distance_m: Annotated[float | None, STOP]
    seconds: Annotated[float | None, Label(phrase("Time to stop"), "s")]


def _run(vehicle: Vehicle) -> tuple[list[tuple[float, float]], float, Mark | None]:
    """Each (distance, speed), the time taken, and the reason if it hasn't stopped."""
    speed_ms, distance_m, time_s = vehicle.speed_kmh / KMH_PER_MS, 0.0, 0.0
    points, filled = [(0.0, vehicle.speed_kmh)], False
    while time_s < LONGEST_STOP_S:
        if not filled and settled(time_s) >= vehicle.filling_s:
            filled = True
            if not vehicle.can_stop_from(speed_ms):
                return points, time_s, NEVER_STOPS
        rate = vehicle.deceleration(speed_ms, vehicle.applied(time_s + vehicle.step_s / 2))
        stops = rate > 0 and rate * vehicle.step_s >= speed_ms
        step_s = speed_ms / rate if stops else vehicle.step_s
        after_ms = 0 if stops else speed_ms - rate * step_s
        distance_m += (speed_ms + after_ms) / 2 * step_s
        speed_ms, time_s = after_ms, time_s + step_s
        points.append((distance_m, speed_ms * KMH_PER_MS))
        if stops:
            return points, time_s, None
    return (
        points,
        time_s,
        Mark("error", Message("It has not stopped after {minutes} minutes.", minutes=LONGEST_STOP_S // 60)),
    )


@calculation(
    "stepped-stop",
    Message("Stop, step by step"),
    Message(
        "Follows a vehicle through its stop, with a force that varies with speed and builds up as the cylinder fills."
    ),
    f"{OTIF}, S.4.1",
    speed_kmh=100,
    mass_t=80,
    rho=1.04,
    resistance_kn=2,
    forces=[[0, 110], [30, 80], [60, 70], [120, 66]],
)
def stepped_stop(given: Vehicle) -> Answer[SteppedStop]:
    speeds = [speed for speed, _ in given.forces]
    require_rising(speeds, "forces[{}][0]")
    if len(speeds) > 1 and (speeds[0] > 0 or speeds[-1] < given.speed_kmh):
        raise refusal(Message("The forces must cover 0 to {speed} km/h.", speed=given.speed_kmh), "forces")
    working = Working(given)
    working.let("me", "{ρ} × {m}", given.rho * given.mass_t, "t")
    working.say(Message("With the brake fully applied, at the initial speed:"))
    working.know(F=interpolate(given.forces, given.speed_kmh))
    rate = given.deceleration(given.speed_kmh / KMH_PER_MS)
    working.let("a", "({F} + {W} − {m} × 9.81 × {i} ÷ 1000) ÷ {me}", rate, "m/s²")
    points, time_s, failure = _run(given)
    steps = {"step": given.step_s, "count": len(points) - 1}
    working.say(
        Message(
            "Each step of {step} s takes a × Δt off the speed and adds its mean speed × Δt. Steps: {count}.", **steps
        )
    )
    return Answer(
        SteppedStop(distance_m=None if failure else points[-1][0], seconds=None if failure else time_s),
        working,
        conclusion=failure,
        plot=None if failure else speed_plot([*points[: -1 : len(points) // MOST_PLOTTED + 1], points[-1]]),
    )


class Stage(Strict):
    down_to_kmh: Annotated[float, Quantity(phrase("Down to"), "km/h", within=(0, 350))]
    deceleration_ms2: Annotated[float, Quantity(phrase("Deceleration"), "m/s²", within=(0, 5))]


class Stages(Strict):
    speed_kmh: StartSpeed
    build_up_s: BuildUp
    stages: Annotated[list[Stage], Label(phrase("Stages, the last down to 0")), Field(min_length=1, max_length=50)]


class StagedStop(Strict):
    distance_m: Annotated[float | None, STOP]


def slowing(from_kmh: float, to_kmh: float, start_m: float, length_m: float) -> list[tuple[float, float]]:
    """Each (distance, speed) under a constant deceleration."""
    lost = from_kmh**2 - to_kmh**2
    curve = Series.curve("", 0, 1, lambda share: math.sqrt(max(from_kmh**2 - lost * share, 0)))
    return [(start_m + share * length_m, speed) for share, speed in curve.points]


@calculation(
    "staged-stop",
    Message("Stop, by stages"),
    Message("For a brake whose deceleration is constant, or known on average, between given speeds."),
    f"{OTIF}, S.4.2",
    speed_kmh=100,
    build_up_s=2,
    stages=[{"down_to_kmh": 0, "deceleration_ms2": 0.9}],
)
def staged_stop(given: Stages) -> Answer[StagedStop]:
    speeds = [given.speed_kmh, *(stage.down_to_kmh for stage in given.stages)]
    for index, stage in enumerate(given.stages):
        if stage.down_to_kmh >= speeds[index]:
            message = Message("Expected a speed under {speed} km/h.", speed=speeds[index])
            raise refusal(message, f"stages[{index}].down_to_kmh")
    if speeds[-1]:
        raise refusal(Message("The last stage must go down to 0 km/h."), "stages")
    working = Working(given)
    distance_m = working.let("s0", "{te} × {V} ÷ 3.6", given.build_up_s * given.speed_kmh / KMH_PER_MS, "m")
    points = [(0.0, given.speed_kmh)]
    for rank, stage in enumerate(given.stages, start=1):
        if not settled(stage.deceleration_ms2):
            return Answer(StagedStop(distance_m=None), working, conclusion=NEVER_STOPS)
        high, low = speeds[rank - 1], speeds[rank]
        working.know(V1=high, V2=low, a=stage.deceleration_ms2)
        length_m = (high**2 - low**2) / KMH_PER_MS**2 / (2 * stage.deceleration_ms2)
        working.let(f"s{rank}", "({V1}² − {V2}²) ÷ 3.6² ÷ (2 × {a})", length_m, "m")
        points += slowing(high, low, distance_m, length_m)
        distance_m += length_m
    working.let("s", " + ".join(f"{{s{rank}}}" for rank in range(len(speeds))), distance_m, "m")
    return Answer(StagedStop(distance_m=distance_m), working, plot=speed_plot(points))
