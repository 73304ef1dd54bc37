"""The readers of files: how they grow at ten times the size, and how they refuse a file past a limit.

Growth is the least processor time of three readings, and the peak of Python's own allocations in a fourth.
Each refusal is a real `bulletin` command: its time includes starting Python, and its memory is an upper bound, since
a process starts from the size of its parent.
"""

import copy
import io
import os
import re
import subprocess
import sys
import time
import timeit
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from reportlab.pdfgen.canvas import Canvas

from benchmarks.support.figures import Figure
from benchmarks.support.site import scratch_site
from benchmarks.support.trains import sound_train
from bulletin.exchange.kinds import MODULES, kind_named
from bulletin.formats import taf, wagon_lists
from bulletin.formats.lists.pdf import MOST_PAGES
from bulletin.formats.sheets import Format, Limits, write_grid
from bulletin.formats.sheets.lines import MEGABYTE, SPARE_LINES
from bulletin.lines.surveys import read_survey
from regles.engine import Book
from regles.rulebooks import shipped_books
from vehicles.numbers import check_digit
from vehicles.reading.exact_json import dumps
from vehicles.reading.validation import validate

# Ten times the input, and half as much again for the noise of a shared machine.
LINEAR = 15
MOST_MB = 1024

# A header, and a row into which its number goes.
SHEETS = {
    "vehicles": ("Number;Kind;Tare (kg);Length;Axles;Max speed;Device;Braked G", "W{};wagon;24000;14;4;100;fixed;26"),
    "types": ("Code;Kind;Tare (kg);Length;Axles;Max speed;Device;Braked G", "T{};wagon;24000;14;4;100;fixed;26"),
    "sections": ("Code;Start;End;Forfaitaire;Down gradient;Up gradient;Speed", "S{0};A{0};B{0};yes;5;4;100"),
    "timetable": ("Train number;Date;Rule book;Category;Sections;Consist", "{};2031-01-12;rfn;MA100;S1;1 × T1, empty"),
    "wagon list": ("Number;Load (t)", "W{};56"),
}


def _sheet(name: str, rows: int, format: Format = "csv") -> bytes:
    header, row = SHEETS[name]
    lines = [header, *map(row.format, range(rows))]
    return "\n".join(lines).encode() if format == "csv" else write_grid((line.split(";") for line in lines), format)


def _wagon_list(format: Format, vehicles: int) -> bytes:
    return wagon_lists.write_wagon_list(sound_train(Random(1), vehicles)["vehicles"], format)


def _message(wagons: int) -> bytes:
    def within(name: str, *parts: object) -> str:
        return f"<{name}>{''.join(map(str, parts))}</{name}>"

    def wagon(rank: int) -> str:
        digits = str(31875375000 + rank)
        today = {"BrakeType": 1, "BrakeWeight": 52, "WagonMaxSpeed": 100, "TotalLoadWeight": 56_000}
        built = {"LengthOverBuffers": 1404, "WagonNumberOfAxles": 4, "WagonWeightEmpty": 24_000}
        return within(
            "WagonData",
            within("WagonNumberFreight", digits, check_digit(digits)),
            within("WagonTrainPosition", rank),
            within("WagonOperationalData", *map(within, today, today.values())),
            within("WagonTechData", *map(within, built, built.values())),
        )

    place = within("CountryCodeISO", "FR") + within("LocationPrimaryCode", 318)
    ends = within("JourneySection", within("JourneySectionOrigin", place), within("JourneySectionDestination", place))
    return within(
        "TrainCompositionMessage",
        within("MessageStatus", 1),
        within("OperationalTrainNumberIdentifier", within("OperationalTrainNumber", 47315)),
        within("TrainCompositionJourneySection", ends, *map(wagon, range(1, wagons + 1))),
    ).encode()


def _rule_book(copies: int) -> bytes:
    from bulletin.books.toml_files import to_toml

    data = copy.deepcopy(shipped_books()["rfn"].as_data())
    categories = data["indices"]["categories"]
    categories |= {f"{name}-{rank}": each for rank in range(1, copies) for name, each in categories.items()}
    return to_toml(validate(Book, data))


def _profile(stretches: int) -> bytes:
    rows = (f"{100 * rank};{100 * rank + 100};{rank % 21 - 10}" for rank in range(stretches))
    return "\n".join(["Start;End;Gradient", *rows]).encode()


def _cost(read: Callable[[bytes], object], content: bytes) -> tuple[float, int]:
    best = min(timeit.repeat(partial(read, content), timer=time.process_time, repeat=3, number=1))
    tracemalloc.start()
    read(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return best, peak


def _growth() -> Iterator[Figure]:
    from bulletin.books.toml_files import from_toml

    def register(content: bytes) -> object:
        return kind_named("vehicles").load(None, content, True)

    readers: list[tuple[str, int, Callable[[int], bytes], Callable[[bytes], object]]] = [
        ("wagon list, CSV, {} vehicles", 30, partial(_wagon_list, "csv"), wagon_lists.read_wagon_list),
        ("wagon list, XLSX, {} vehicles", 30, partial(_wagon_list, "xlsx"), wagon_lists.read_wagon_list),
        ("register, CSV, {} rows, previewed", 500, partial(_sheet, "vehicles"), register),
        ("register, XLSX, {} rows, previewed", 500, partial(_sheet, "vehicles", format="xlsx"), register),
        ("TAF TSI message, {} wagons", 30, _message, lambda content: taf.read_message(content, lambda keys: {})),
        ("rule book, the categories of rfn × {}", 1, _rule_book, from_toml),
        ("profile, {} stretches", 1000, _profile, read_survey),
    ]
    for name, usual, write, read in readers:
        (time_s, peak), (tenfold_s, tenfold_peak) = (_cost(read, write(size)) for size in (usual, 10 * usual))
        yield Figure(name.format(usual), 1000 * time_s, "ms")
        yield Figure("  at ten times the size: time", tenfold_s / time_s, "times", at_most=LINEAR)
        yield Figure("  at ten times the size: memory", tenfold_peak / peak, "times", at_most=LINEAR)


def _swelling_workbook(megabytes: int) -> bytes:
    file = io.BytesIO(_sheet("wagon list", 1, "xlsx"))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive, archive.open("xl/more.xml", "w") as part:
        for _ in range(megabytes):
            part.write(bytes(MEGABYTE))
    return file.getvalue()


def _long_workbook(name: str, rows: int) -> bytes:
    """Sound at the top, where it is read. Then one row is repeated, since openpyxl takes minutes for a million."""
    file, top = io.BytesIO(), min(rows, 2000)
    with (
        zipfile.ZipFile(io.BytesIO(_sheet(name, top, "xlsx"))) as short,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for entry in short.namelist():
            head, *rest = re.split(rb'(<row r="%d".*</row>)' % (top + 1), short.read(entry))
            with archive.open(entry, "w") as part:
                part.write(head)
                if rest:
                    part.writelines([*[re.sub(rb' r="\w+"', b"", rest[0])] * (rows - top + 1), rest[1]])
    return file.getvalue()


def _long_pdf(pages: int) -> bytes:
    file = io.BytesIO()
    canvas = Canvas(file)
    for page in range(pages):
        canvas.drawString(50, 700, f"W{page} 56 t")
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def _past(name: str, limits: Limits, file: Path) -> Iterator[tuple[str, str]]:
    """Writes a file past each limit in turn, and gives the limit and the words that its refusal must have."""
    with file.open("wb") as blank:
        blank.truncate(limits.most_bytes + 1)
    yield f"{limits.megabytes} MB", f"larger than {limits.megabytes} MB"
    if name in SHEETS:
        file.write_bytes(_swelling_workbook(limits.unpacked_megabytes))
        yield f"{limits.unpacked_megabytes} MB unpacked", "Unpacked"
        file.write_bytes(_sheet(name, limits.rows + SPARE_LINES))
        yield f"{limits.rows:,} rows", "rows"
        file.write_bytes(_long_workbook(name, limits.rows + SPARE_LINES))
        yield f"{limits.rows:,} rows of XLSX", "rows"
    if name == "wagon list":
        file.write_bytes(_long_pdf(100 * MOST_PAGES))
        yield f"{MOST_PAGES} pages of PDF, a hundredfold", "pages"


def _refuse(command: list[str], words: str) -> tuple[float, float]:
    """Its seconds, and its megabytes at their peak."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-m", "bulletin", *command, "--lang=en"], stderr=subprocess.PIPE) as process:
        said = process.stderr.read().decode() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 2 or words not in said:
        raise RuntimeError(f"{command} was not refused for its size: {said[:500]}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def _refusals(folder: Path) -> Iterator[Figure]:
    file, train = folder / "upload", folder / "train.json"
    train.write_bytes(dumps(sound_train(Random(1), 2)))
    for name in ("types", "sections"):
        kind_named(name).load(None, _sheet(name, 2), False)
    doors = [
        ("wagon list", wagon_lists.LIMITS, ["check", str(train), "--vehicles"]),
        ("TAF TSI message", taf.LIMITS, ["import", "taf"]),
        *((name, kind_named(name).limits, ["import", name]) for name in MODULES),
    ]
    for name, limits, command in doors:
        for limit, words in _past(name, limits, file):
            time_s, peak_mb = _refuse([*command, str(file)], words)
            yield Figure(f"{name} past {limit}: refused in", time_s, "s")
            yield Figure("  peak memory", peak_mb, "MB", at_most=MOST_MB)


def measure() -> Iterator[Figure]:
    with scratch_site(postgres=False), TemporaryDirectory() as folder:
        yield from _growth()
        yield from _refusals(Path(folder))
