"""Three wagons that no register knows, and what every list of them must come to."""

from bulletin.formats.lists import read_list
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources
from tests.support.railway import LOCOMOTIVE, european, locomotive_number
from vehicles.numbers import display

KEYS = [european(31805375000 + rank) for rank in (1, 2, 3)]
ONE, TWO, THREE = map(display, KEYS)
HEADER = ["Rank", "Wagon", "Axles", "Length (m)", "Tare (t)", "Load (t)", "Braked weight (t)", "Regime", "Speed"]
RANK, NUMBER, AXLES, LENGTH, TARE, LOAD, BRAKED, REGIME, SPEED = range(len(HEADER))
ROWS = [
    [1, ONE, 4, 14.04, 24.5, 56, 52, "G", 100],
    [2, TWO, 4, 14.04, 23.5, 0, 26, "G", 100],
    [3, THREE, 2, 10.58, 12, 28, 27, "G", 100],
]
# With the locomotive: mass, length, braked weight.
TOTALS = (234, 59, 175)
WITHOUT_THE_LAST = (194, 48, 148)


def grid(*more, header=HEADER):
    return [list(line) for line in (header, *ROWS, *more)]


def with_column(header, *cells):
    return [[*line, cell] for line, cell in zip(grid(), (header, *cells), strict=True)]


def changed(row, column, cell):
    lines = grid()
    lines[row][column] = cell
    return lines


def text(lines, separator=";"):
    return "\n".join(separator.join(f'"{cell}"' if "\n" in str(cell) else str(cell) for cell in line) for line in lines)


def read(content, register=None, **answers):
    """An answer's key is written with _ for its hyphen: `row_5="leave"`."""
    given = {key.replace("_", "-", 1): value for key, value in answers.items()}
    return read_list(text(content) if isinstance(content, list) else content, given, lambda keys: register or {})


def asked(reading):
    assert reading.dialogue.faults == []
    return [question.key for question in reading.open_questions]


def judged(reading):
    section = {"name": "A-B", "forfaitaire": True, "down_permille": 5, "up_permille": 5, "speed_kmh": 100}
    vehicles = [{"number": locomotive_number(), "markings": LOCOMOTIVE}, *reading.vehicles()]
    document = {"number": "1", "rulebook": "rfn", "category": "MA100", "route": [section], "vehicles": vehicles}
    return assess(read_data(document, ShippedSources())[1])


def totals(reading):
    figures = judged(reading).totals()
    return figures["mass_t"], figures["length_m"], figures["braked_t"]
