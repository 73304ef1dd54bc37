"""Timing, and a measured figure beside its target."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        line = f"  {self.name:<72}{self.value:>12,.{0 if self.value >= 1000 else 2}f} {self.unit:<9}"
        if self.at_most is not None:
            return f"{line} target ≤ {self.at_most:g}: {'met' if self.value <= self.at_most else 'MISSED'}"
        if self.at_least is not None:
            return f"{line} target ≥ {self.at_least:g}: {'met' if self.value >= self.at_least else 'MISSED'}"
        return line.rstrip()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values: Sequence[float], rank: int) -> float:
    return sorted(values)[math.ceil(len(values) * rank / 100) - 1]
