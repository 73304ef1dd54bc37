"""The one reader and writer of spreadsheets: CSV, XLSX, XLS, ODS or pasted text. No Django.

Declared columns give typed rows, as a stream:

    COLUMNS = [
        Column("train", "N° train", "Train number", required=True),
        Column("date", "Date", "Date", cells.date, required=True),
        Column("mass_kg", "Masse", "Mass", Amount("kg", whole=True), also=("poids", "weight")),
        Column("regime", "Régime", "Regime", Choice({"G": ("G", "G", "M"), "P": ("P", "P", "V")})),
    ]
    sheet = read_sheet(content, COLUMNS, Limits(rows=500_000, megabytes=100, unpacked_megabytes=500))
    for row in sheet.rows():  # The InputError with every fault comes after the last sound row.
        row.values.get("mass_kg")  # In kg whatever the header's unit. None if blank; no key if no such column.
        Fault(sheet.place(row.number, "mass_kg"), message)  # For a fault of your own.

    write_sheet(COLUMNS, [{"train": "04712", "date": today}], "xlsx", "fr")

A grid with no named columns is read and written cell by cell:

    for line in read_grid(content):
        with at(place(line.number, 0)):
            cells.number(line.cells[0])

    write_grid([["‰", 40, 60], [5, 12, 24]], "csv", "fr")
"""

from bulletin.formats.sheets import cells
from bulletin.formats.sheets.amounts import Amount
from bulletin.formats.sheets.cells import Cell, Choice
from bulletin.formats.sheets.columns import Column
from bulletin.formats.sheets.grid import read_grid
from bulletin.formats.sheets.lines import Limits, Line, at, place
from bulletin.formats.sheets.rows import NoHeaderError, Row, Sheet, read_sheet
from bulletin.formats.sheets.writing import MEDIA_TYPES, Format, write_grid, write_sheet

__all__ = [
    "MEDIA_TYPES",
    "Amount",
    "Cell",
    "Choice",
    "Column",
    "Format",
    "Limits",
    "Line",
    "NoHeaderError",
    "Row",
    "Sheet",
    "at",
    "cells",
    "place",
    "read_grid",
    "read_sheet",
    "write_grid",
    "write_sheet",
]
