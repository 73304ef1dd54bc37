"""A grid saved in each format that a list comes in, with cells merged, struck through, hidden or commented."""

import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import openpyxl
import xlwt
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table


@dataclass
class Look:
    """Rows and columns count from 0. A merge is (first row, last row, first column, last column)."""

    struck_rows: tuple = ()
    struck_cells: tuple = ()
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    merges: tuple = ()
    comments: dict = field(default_factory=dict)

    def strikes(self, row, column):
        return row in self.struck_rows or (row, column) in self.struck_cells

    def covers(self, row, column):
        return any(
            top <= row <= bottom and left <= column <= right and (row, column) != (top, left)
            for top, bottom, left, right in self.merges
        )

    def merge_at(self, row, column):
        return next((merge for merge in self.merges if (merge[0], merge[2]) == (row, column)), None)


def _cells(grid, look):
    for row, line in enumerate(grid):
        for column, cell in enumerate(line):
            if not look.covers(row, column):
                yield row, column, None if cell == "" else cell


def _saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(grid, **options):
    look, book = Look(**options), openpyxl.Workbook()
    sheet = book.active
    for row, column, value in _cells(grid, look):
        cell = sheet.cell(row + 1, column + 1, value)
        cell.font = Font(strike=look.strikes(row, column))
        if (row, column) in look.comments:
            cell.comment = Comment(look.comments[row, column], "")
    for top, bottom, left, right in look.merges:
        sheet.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
    for row in look.hidden_rows:
        sheet.row_dimensions[row + 1].hidden = True
    for column in look.hidden_columns:
        sheet.column_dimensions[get_column_letter(column + 1)].hidden = True
    return _saved(book)


def xls(grid, **options):
    look, book = Look(**options), xlwt.Workbook()
    sheet = book.add_sheet("List")
    styles = {struck: xlwt.easyxf(f"font: struck_out {'on' if struck else 'off'}") for struck in (True, False)}
    for row, column, value in _cells(grid, look):
        merge = look.merge_at(row, column) or (row, row, column, column)
        sheet.write_merge(*merge, value, styles[look.strikes(row, column)])
    for row in look.hidden_rows:
        sheet.row(row).hidden = True
    for column in look.hidden_columns:
        sheet.col(column).hidden = True
    return _saved(book)


def _ods_cell(row, column, value, look):
    if look.covers(row, column):
        return "<table:covered-table-cell/>"
    attributes = ' table:style-name="struck"' if look.strikes(row, column) else ""
    if merge := look.merge_at(row, column):
        attributes += f' table:number-rows-spanned="{merge[1] - row + 1}"'
        attributes += f' table:number-columns-spanned="{merge[3] - column + 1}"'
    if isinstance(value, (int, float)):
        attributes += f' office:value-type="float" office:value="{value}"'
    comment = look.comments.get((row, column))
    note = f"<office:annotation><text:p>{escape(comment)}</text:p></office:annotation>" if comment else ""
    text = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(value).splitlines())
    return f"<table:table-cell{attributes}>{note}{text}</table:table-cell>"


def ods(grid, **options):
    look = Look(**options)

    def visibility(is_hidden):
        return ' table:visibility="collapse"' if is_hidden else ""

    columns = "".join(f"<table:table-column{visibility(at in look.hidden_columns)}/>" for at in range(30))
    rows = "".join(
        f"<table:table-row{visibility(row in look.hidden_rows)}>"
        + "".join(_ods_cell(row, column, value, look) for column, value in enumerate(line))
        + '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        for row, line in enumerate(grid)
    )
    return ods_of(f'{columns}{rows}<table:table-row table:number-rows-repeated="1048000"/>')


def ods_of(table):
    style = (
        '<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    sheet = f'<table:table table:name="List">{table}</table:table>'
    content = f"<office:document-content>{style}{sheet}</office:document-content>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", content)
    return file.getvalue()


def pdf(grid, ruled=True, header_rows=1, **options):
    look, plain = Look(**options), getSampleStyleSheet()["Normal"]
    data = [[str(cell) for cell in line] + [""] * (max(map(len, grid)) - len(line)) for line in grid]
    widths = [max(6 * len(part) + 22 for line in data for part in line[at].split("\n")) for at in range(len(data[0]))]
    for row, column, value in _cells(grid, look):
        if value is not None and look.strikes(row, column):
            data[row][column] = Paragraph(f"<strike>{escape(str(value))}</strike>", plain)
    style = [("SPAN", (left, top), (right, bottom)) for top, bottom, left, right in look.merges]
    style += [("GRID", (0, 0), (-1, -1), 0.5, "black")] if ruled else []
    file = io.BytesIO()
    document = SimpleDocTemplate(file, pagesize=(max(sum(widths) + 200, landscape(A4)[0]), landscape(A4)[1]))
    document.build(
        [Paragraph("Wagon list, train 40030", plain), Table(data, widths, style=style, repeatRows=header_rows)]
    )
    return file.getvalue()


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
