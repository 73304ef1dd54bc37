import io
from concurrent.futures import ThreadPoolExecutor

from pypdf import PdfReader

from bulletin.formats.printing import REGULAR, build, printable, shortened, table, text


def pdf_of(*story):
    return build(story, title="A title", language="en", footer="A footer")


def pages(pdf):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]


def test_markup_and_polish_letters_print_as_typed():
    typed = 'Łódź & Świnoujście <b>x</b> <img src="none.png"/> &amp;'
    assert typed in pages(pdf_of(text(typed)))[0]


def test_a_character_that_the_font_lacks_is_spelled_out():
    assert printable("a\u6771\u202e\nb e\u0301") == "a[U+6771][U+202E] b é"


def test_a_line_that_cannot_wrap_is_cut_with_an_ellipsis():
    assert shortened("Villeneuve", 100, REGULAR, 10) == "Villeneuve"
    assert shortened("Villeneuve", 25, REGULAR, 10) == "Vill…"


def test_every_page_has_the_head_of_the_table_the_footer_and_its_number_out_of_all():
    found = pages(pdf_of(table([["Rank", "Mass"], *([str(rank), "80"] for rank in range(100))], [None, 50])))
    assert len(found) == 3
    for number, page in enumerate(found, start=1):
        assert all(part in page for part in ("Rank", "A footer", f"{number} / 3"))


def test_the_same_story_gives_the_same_bytes_in_every_thread():
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(lambda _: pdf_of(text("Łódź")), range(8)))) == 1
