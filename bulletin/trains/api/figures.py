"""What the composer shows of a leg beside its verdict: its margin, its stops, and what a broken coupling would do."""

from typing import Any, Literal, cast

from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.api.endpoints import Call, endpoint
from bulletin.trains.api.trains import counted_leg
from regles.engine.margin import spare_brakes
from regles.engine.totals import Totals
from regles.physics.train import RUNAWAY_LENGTH_M, Parting, Stop, is_modern, partings, stops_under_its_book
from vehicles.rating.rounding import up


class SectionStop(BaseModel):
    section: str
    speed_kmh: int
    distance_m: int | None = Field(description="Rounded up. Null where it never stops, or is outside the model.")
    safe_distance_m: int | None = Field(description="By the conversion model only: the same with its safe values.")
    available_m: int | None = Field(description="Null where neither the section nor the book states it.")
    overruns: bool


class RearPart(BaseModel):
    behind: int = Field(description="The position of the first vehicle behind the break.")
    mass_kg: int
    held_t: int
    holds: bool
    runaway_kmh: int = Field(description=f"After {RUNAWAY_LENGTH_M} m, rounded up.")


class BrokenCouplings(BaseModel):
    """For one order of the train, on the steepest section that it runs in that order."""

    turned: bool = Field(description="After a reversal.")
    section: str
    gradient_permille: float
    rear_parts: list[RearPart]


class LegFigures(BaseModel):
    spare_brakes: int | None = Field(
        description="How many of its best brakes it can lose before its speed falls. Null when refused."
    )
    stops_by: Literal["etcs-conversion", "formulas-of-1910"]
    stops: list[SectionStop]
    breaks: list[BrokenCouplings]


def _stop(stop: Stop) -> dict[str, Any]:
    return {
        "section": stop.section.name,
        "speed_kmh": stop.speed_kmh,
        "distance_m": None if stop.distance_m is None else up(stop.distance_m),
        "safe_distance_m": None if stop.safe_m is None else up(stop.safe_m),
        "available_m": stop.available_m,
        "overruns": stop.overruns,
    }


def _breaks(parting: Parting) -> dict[str, Any]:
    copied = ("behind", "mass_kg", "held_t", "holds")
    return {
        "turned": parting.turned,
        "section": parting.section.name,
        "gradient_permille": parting.permille,
        "rear_parts": [
            {**{name: getattr(each, name) for name in copied}, "runaway_kmh": up(each.runaway_kmh)}
            for each in parting.breaks
        ],
    }


class Figures(APIView):
    @endpoint(returns=LegFigures, errors=[409])
    def get(self, request: Call, train_id: int, leg: int) -> Response:
        """Estimate a leg's margin, its stopping distances, and what a broken coupling would do.

        For information: none of this changes the verdict.
        """
        assessment = counted_leg(train_id, leg).assessment
        return Response(
            {
                "spare_brakes": spare_brakes(assessment),
                "stops_by": "etcs-conversion" if is_modern(assessment.train.book) else "formulas-of-1910",
                "stops": [_stop(each) for each in stops_under_its_book(assessment, cast(Totals, assessment.makeup))],
                "breaks": [_breaks(each) for each in partings(assessment)],
            }
        )
