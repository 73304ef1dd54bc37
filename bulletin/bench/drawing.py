"""A plot laid out once, for the page's SVG and for the report. y counts downwards. No Django."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vehicles.i18n import format_number, render
from vehicles.rating.calculation import Plot, Series
from vehicles.rating.calculation.answers import Point

WIDTH, HEIGHT = 520, 300
LEFT, RIGHT, TOP, BOTTOM = 56, 500, 30, 252
SPAN = RIGHT - LEFT
LEGEND_POINTS = [(18, 7)]
# Lines differ by their dashes as well as their colours.
DASHES: list[tuple[int, ...]] = [(), (9, 4), (2, 3), (12, 3, 2, 3), (5, 5), (16, 4), (2, 7), (8, 3, 2, 3, 2, 3)]


@dataclass(frozen=True)
class Axis:
    ticks: list[float]
    start: int
    end: int

    @classmethod
    def around(cls, values: Sequence[float], start: int, end: int, whole: bool = False) -> "Axis":
        """Round ticks that enclose every value."""
        low, high = min(values), max(values)
        if high - low <= 1e-6 * max(abs(low), abs(high), 1):
            low, high = low - (low != 0), high + 1
        rough = max((high - low) / 6, 1 if whole else 0)
        power = 10 ** math.floor(math.log10(rough))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
        ranks = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
        return cls([float(rank * step) for rank in ranks], start, end)

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)

    def labels(self, language: str) -> list[tuple[float, str]]:
        return [(self.at(tick), format_number(tick, language).replace("-", "−")) for tick in self.ticks]


@dataclass(frozen=True)
class Stroke:
    name: str
    style: str
    colour: int
    dashes: tuple[int, ...]
    points: list[Point]

    @property
    def path(self) -> str:
        return " ".join(f"{x},{y}" for x, y in self.points)


@dataclass(frozen=True)
class Drawing:
    x_title: str
    y_title: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    strokes: list[Stroke]
    band_name: str
    band: tuple[float, float] | None
    """Its top and its height."""


def _thinned(points: list[Point]) -> list[Point]:
    """The ends and the extremes of each unit of width: every peak is still drawn."""
    columns: dict[int, list[Point]] = {}
    for point in points:
        columns.setdefault(int(point[0]), []).append(point)
    kept: list[Point] = []
    for column in columns.values():
        extremes = {column[0], min(column, key=lambda each: each[1]), max(column, key=lambda each: each[1]), column[-1]}
        kept += dict.fromkeys(point for point in column if point in extremes)
    return kept


def draw(plot: Plot, language: str) -> Drawing:
    filled = [series for series in plot.series if series.points]
    xs, ys = zip(*(point for series in filled for point in series.points), strict=True)
    band = plot.band
    x = Axis.around([min(xs) - 1, max(xs) + 1] if plot.x_counts else xs, LEFT, RIGHT, plot.x_counts)
    y = Axis.around([*ys, *((band.low, band.high) if band else ())], BOTTOM, TOP)

    def stroke(rank: int, series: Series) -> Stroke:
        points = [(x.at(across), y.at(up)) for across, up in series.points]
        if series.style in ("dots", "crosses"):
            return Stroke(render(series.name, language), series.style, 0, (), points)
        dashes = DASHES[1 if series.style == "dashed" else rank % len(DASHES)]
        return Stroke(render(series.name, language), "line", rank % 4 + 1, dashes, _thinned(points))

    return Drawing(
        plot.x.render(language),
        plot.y.render(language),
        x.labels(language),
        y.labels(language),
        [stroke(rank, series) for rank, series in enumerate(filled)],
        band.name.render(language) if band else "",
        (y.at(band.high), round(y.at(band.low) - y.at(band.high), 1)) if band else None,
    )
