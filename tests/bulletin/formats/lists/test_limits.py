"""A file that is too large, or that has no list in it, is refused with its cause."""

import io
import os
import subprocess
import sys
import zlib
from pathlib import Path

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from tests.bulletin.formats.lists.support import HEADER, grid, read
from tests.support.files import refusal_of
from tests.support.sheets import WORKBOOKS, ods_of, pdf
from vehicles.reading.faults import TooLargeError


def pages(count, draw):
    file = io.BytesIO()
    canvas = Canvas(file)
    for number in range(count):
        draw(canvas, number)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def scan(canvas, number):
    canvas.drawInlineImage(Image.new("L", (50, 50)), 0, 0, 500, 700)


def test_a_pdf_with_no_text_says_so_even_for_one_page():
    assert "page 1: This page of the PDF has no text" in refusal_of(read, pages(1, scan))
    mixed = pages(
        2, lambda canvas, number: scan(canvas, number) if number else canvas.drawString(50, 700, "318048500827")
    )
    assert "page 2: This page of the PDF has no text" in refusal_of(read, mixed)


def test_a_pdf_past_its_pages_or_cut_short_is_refused():
    long = pages(21, lambda canvas, number: canvas.drawString(50, 700, "x"))
    assert "at most 20 pages" in refusal_of(read, long, error=TooLargeError)
    assert "This PDF is damaged" in refusal_of(read, pdf(grid())[:300])


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux bounds the reader's memory")
def test_a_pdf_that_unpacks_to_gigabytes_is_refused():
    stream = zlib.compressobj(1)
    packed = zlib.compress(b"".join(stream.compress(bytes(2**24)) for _ in range(64)) + stream.flush())
    content = (
        b"%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R>>endobj\n"
        + b"4 0 obj<</Length %d/Filter[/FlateDecode/FlateDecode]>>stream\n" % len(packed)
        + packed
        + b"\nendstream endobj\ntrailer<</Root 1 0 R>>\n"
    )
    assert "too complex" in refusal_of(read, content, error=TooLargeError)


@pytest.mark.parametrize("save", WORKBOOKS.values(), ids=WORKBOOKS)
@pytest.mark.parametrize("count", [301, 1000])
def test_a_workbook_with_more_vehicles_than_a_train_is_refused(save, count):
    rows = [[rank, f"K {rank}"] for rank in range(1, count + 1)]
    assert "more than" in refusal_of(read, save([HEADER[:2], *rows]), error=TooLargeError)


@pytest.mark.parametrize(
    ("repeated", "words"), [("rows", "more than"), ("columns", "at most 256 columns")], ids=["rows", "columns"]
)
def test_an_ods_cell_that_is_repeated_a_billion_times_is_refused(repeated, words):
    many = f' table:number-{repeated}-repeated="1000000000"'
    row = f"<table:table-row{many}><table:table-cell{many}><text:p>x</text:p></table:table-cell></table:table-row>"
    assert words in refusal_of(read, ods_of(row), error=TooLargeError)


@pytest.mark.slow
def test_every_shared_list_is_read_rightly(reference_dir):
    command = Path(sys.executable).with_name("bulletin")
    # The runner makes databases of its own, which the tests' settings would override.
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    run = [sys.executable, reference_dir / "lists/run", command]
    done = subprocess.run(run, capture_output=True, text=True, env=environment, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
