"""A calculation's report as PDF: inputs, results, working and source, and who approved it. No Django."""

from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel
from reportlab.graphics import shapes
from reportlab.lib import colors
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from bulletin import __version__
from bulletin.bench import drawing
from bulletin.bench.wording import listed_inputs, single_inputs, with_unit
from bulletin.formats import printing
from bulletin.formats.printing import BODY, HEADING, SMALL, STRONG, TITLE, text
from vehicles.i18n import Message
from vehicles.rating.calculation import Answer, Calculation, Plot, Step, Table
from vehicles.rating.calculation.answers import Cell, shown

_COLOURS = [colors.black, *map(colors.HexColor, ("#1554b3", "#a34e00", "#0e6636", "#8a2fa0"))]
_FORMULA = printing.style(9.5, spaceAfter=3, leftIndent=12, firstLineIndent=-12)
_LEGEND_LINE = 14
_PLOT_SCALE = 0.8


def report(
    calculation: Calculation,
    given: BaseModel,
    answer: Answer[BaseModel],
    language: str,
    approval: Sequence[Message] = (),
) -> bytes:
    """`approval` is what was inscribed, by whom and when. Without it, the report says that it is only a calculation."""

    def heading(message: Message) -> Flowable:
        return text(message.render(language), HEADING)

    title = calculation.title.render(language)
    story: list[Flowable] = [text(title, TITLE), text(calculation.about.render(language)), Spacer(0, 3 * mm)]
    standing = approval or [Message("A calculation only: no inscription was approved from it.")]
    story += [text(line.render(language), STRONG) for line in standing]
    story.append(heading(Message("Result")))
    if answer.conclusion:
        story.append(text(shown(answer.conclusion, language), STRONG))
    for slot, value in answer.headline():
        line = Message("{place}: {cause}", place=slot.label.name, cause=with_unit(value, slot.label.unit, language))
        story.append(text(line.render(language)))
    if answer.plot:
        story += [Spacer(0, 2 * mm), _plot(answer.plot, language)]
    for table in answer.tables:
        story += _table(table, language)

    inputs: list[list[Cell]] = [
        [slot.label.name, slot.label.symbol, value] for slot, value in single_inputs(given, language)
    ]
    headings = [Message("Quantity"), Message("Symbol"), Message("Value")]
    for table in (Table(Message("Inputs"), headings, inputs), *listed_inputs(given)):
        story += _table(table, language)
    if answer.working.lines:
        story.append(heading(Message("The working")))
    story += [
        text(line.render(language), _FORMULA if isinstance(line, Step) else BODY) for line in answer.working.lines
    ]
    story += [heading(Message("Source")), text(calculation.source)]
    story += [text(note.render(language), SMALL) for note in answer.notes]
    footer = Message("bulletin {version} · {name} · not certified", version=__version__, name=calculation.name)
    return printing.build(story, title=title, language=language, footer=footer.render(language))


def _table(table: Table, language: str) -> Iterator[Flowable]:
    figures = table.figure_columns
    words = [[shown(each, language) for each in row] for row in (table.headings, *table.rows)]
    needs = [
        min(max(*map(len, column[1:]), *map(len, column[0].split())), 45) + 3 for column in zip(*words, strict=True)
    ]
    rows: list[list[printing.Cell]] = [list(words[0])]
    rows += [[each if index in figures else text(each) for index, each in enumerate(row)] for row in words[1:]]
    yield text(table.title.render(language), HEADING)
    yield printing.table(rows, [printing.WIDTH * need / sum(needs) for need in needs], figures)


def _plot(plot: Plot, language: str) -> Flowable:
    drawn = drawing.draw(plot, language)
    height = drawing.HEIGHT + _LEGEND_LINE * (len(drawn.strokes) + bool(drawn.band))
    group = shapes.Group()

    def write(x: float, y: float, words: str, anchor: Literal["start", "middle", "end"] = "start") -> None:
        line = printing.shortened(words, drawing.SPAN, printing.REGULAR, 11)
        group.add(shapes.String(x, height - y, line, fontName=printing.REGULAR, fontSize=11, textAnchor=anchor))

    def line(
        points: Sequence[tuple[float, float]], colour: colors.Color, width: float, dashes: Sequence[int] = ()
    ) -> None:
        flat = [each for x, y in points for each in (x, height - y)]
        group.add(shapes.PolyLine(flat, strokeColor=colour, strokeWidth=width, strokeDashArray=list(dashes)))

    def shade(x: float, top: float, width: float, depth: float) -> None:
        line([(x, top + depth / 2), (x + width, top + depth / 2)], printing.SHADE, depth)

    def trace(stroke: drawing.Stroke, points: Sequence[tuple[float, float]]) -> None:
        if stroke.style == "line":
            line(points, _COLOURS[stroke.colour], 1.6, stroke.dashes)
            return
        for x, y in points:
            if stroke.style == "dots":
                group.add(shapes.Circle(x, height - y, 3.5, fillColor=colors.black))
            else:
                for slope in (-4, 4):
                    line([(x - 4, y - slope), (x + 4, y + slope)], colors.black, 1.6)

    if drawn.band:
        shade(drawing.LEFT, drawn.band[0], drawing.SPAN, drawn.band[1])
    for x, label in drawn.x_ticks:
        line([(x, drawing.TOP), (x, drawing.BOTTOM)], colors.lightgrey, 0.5)
        write(x, drawing.BOTTOM + 16, label, "middle")
    for y, label in drawn.y_ticks:
        line([(drawing.LEFT, y), (drawing.RIGHT, y)], colors.lightgrey, 0.5)
        write(drawing.LEFT - 6, y + 4, label, "end")
    write(0, 14, drawn.y_title)
    write(drawing.RIGHT, drawing.BOTTOM + 36, drawn.x_title, "end")
    for rank, stroke in enumerate(drawn.strokes):
        trace(stroke, stroke.points)
        y = drawing.HEIGHT + _LEGEND_LINE * rank
        trace(stroke, [(10, y), (44, y)] if stroke.style == "line" else [(27, y)])
        write(drawing.LEFT, y + 4, stroke.name)
    if drawn.band:
        shade(10, height - _LEGEND_LINE - 5, 34, 10)
        write(drawing.LEFT, height - _LEGEND_LINE + 4, drawn.band_name)
    group.scale(_PLOT_SCALE, _PLOT_SCALE)
    return shapes.Drawing(drawing.WIDTH * _PLOT_SCALE, height * _PLOT_SCALE, group)
