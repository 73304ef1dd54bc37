"""Train 40030 as a grid to spoil or restyle, and a small TAF TSI message."""

import csv
import io
import json
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from regles.engine import VehicleEntry
from tests.support.railway import LOCOMOTIVE, WAGON, locomotive_number, wagon_number
from vehicles.markings import Markings, Registered
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

SAMPLES = Path(__file__).parents[1] / "samples"
DOCUMENT = json.loads((SAMPLES / "40030.json").read_text(encoding="utf-8"))
ENTRIES = [VehicleEntry.model_validate(each).as_data() for each in DOCUMENT["vehicles"]]
RANK, NUMBER, KIND, TARE, LOAD, LENGTH = range(6)
REGISTER = {
    **{locomotive_number(rank): Registered(validate(Markings, LOCOMOTIVE)) for rank in range(1, 5)},
    **{wagon_number(rank): Registered(validate(Markings, WAGON)) for rank in range(1, 4)},
}
STRANGER = wagon_number(99)


def sample_grid():
    return [line.split(";") for line in (SAMPLES / "40030.csv").read_text(encoding="utf-8-sig").splitlines()]


def as_csv(grid, separator=";", encoding="utf-8", **options):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, **options).writerows(grid)
    return file.getvalue().encode(encoding)


def as_xlsx(*grids, formats=()):
    book = openpyxl.Workbook()
    for rank, grid in enumerate(grids):
        sheet = book.create_sheet() if rank else book.active
        for line in grid:
            sheet.append([None if cell == "" else cell for cell in line])
    for address, code in dict(formats).items():
        book.active[address].number_format = code
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_shared_texts(workbook):
    """The workbook as Excel saves it: its texts stand once in a part of their own, and cells give their index."""
    texts = {}

    def share(cell):
        return b't="s"><v>%d</v>' % texts.setdefault(cell[1], len(texts))

    link = b'<Relationship Id="texts" Type="relationships/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
    inline = re.compile(rb't="inlineStr"><is>(.*?)</is>', re.DOTALL)
    workbook = with_part(workbook, "xl/worksheets/sheet1.xml", lambda xml: inline.sub(share, xml))
    workbook = with_part(workbook, "xl/_rels/workbook.xml.rels", lambda xml: xml.replace(b"</Relationships>", link))
    assert texts
    file = io.BytesIO(workbook)
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", b"<sst>%s</sst>" % b"".join(b"<si>%s</si>" % text for text in texts))
    return file.getvalue()


def with_part(workbook, name, change):
    """The workbook, with `change` applied to the bytes of one of its parts."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for part in source.namelist():
            target.writestr(part, change(source.read(part)) if part == name else source.read(part))
    return file.getvalue()


def refusal_of(read, *arguments, error=InputError, **options):
    with pytest.raises(error) as refused:
        read(*arguments, **options)
    return str(refused.value)


def elements(**values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items() if value is not None)


def taf_wagon(position, number=None, built=(), **today):
    """By default as the register has it: see `railway.WAGON`."""
    figures = {"LengthOverBuffers": 1404, "WagonNumberOfAxles": 4, "WagonWeightEmpty": 24000, **dict(built)}
    return elements(
        WagonData=elements(
            WagonNumberFreight=number or wagon_number(position),
            WagonTrainPosition=position,
            WagonOperationalData=elements(**{"BrakeType": "1", "TotalLoadWeight": 56000, **today}),
            WagonTechData=elements(**figures),
        )
    )


def taf_locomotive(rank=1, mode=11, after=None):
    return elements(
        LocoIdent=elements(LocoNumber=locomotive_number(rank), TractionMode=mode, TractionPositionInTrain=after)
    )


def taf_section(*vehicles, start="Amont", end="Bourg", **totals):
    ends = {
        f"JourneySection{which}": elements(CountryCodeISO="FR", LocationPrimaryCode=code, PrimaryLocationName=name)
        for which, code, name in (("Origin", "00318", start), ("Destination", "4410", end))
    }
    running = elements(TrainRunningTechData=elements(**{"TrainMaxSpeed": 100, **totals}))
    inside = elements(JourneySection=elements(**ends), TrainRunningData=running) + "\n".join(vehicles)
    return elements(TrainCompositionJourneySection=inside)


def taf_message(*sections, status=1):
    train = elements(OperationalTrainNumber="04712", ScheduledTimeAtHandover="2027-01-12T23:50:00+01:00")
    inside = elements(MessageStatus=status, OperationalTrainNumberIdentifier=train) + "\n".join(sections)
    namespace = "http://www.era.europa.eu/schemes/TAFTSI/3.5"
    return f'<TrainCompositionMessage xmlns="{namespace}">{inside}</TrainCompositionMessage>'
