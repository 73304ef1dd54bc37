"""Small trains and tables for the tests of rule books."""

import datetime

from django.utils import timezone
from lxml import html

from bulletin.books import changes
from bulletin.books.cases import Case, UnderBook
from bulletin.books.publishing import Review, publish
from bulletin.books.table_files import read_table
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources, shipped_books
from vehicles.reading.validation import validate

RFN, SNCF_1947 = shipped_books()["rfn"], shipped_books()["sncf-1947"]
MA100_PERCENT = "indices.categories.MA100.percents[0].percent"
STOP = b"permille,40,60,80\n0,10,20,40\n10,15,30,50\n25,30,55,\n"
DERIVE = b"permille,percent\n10,8\n25,20\n"
SAMPLE_TABLES = {
    "stop": (STOP, {}),
    "rise": (STOP, {}),
    "line": (b"m,60,80\n500,30,45\n700,35,\n", {"sections": ["A-B"]}),
    "derive": (b"permille,percent\n5,1.5\n12.5,\n", {}),
    "holding": (DERIVE, {}),
    "forfait": ("de;à;masse freinée;%\n0;400;240;\n401;800;470;\n801;;;60,5\n".encode(), {"category": "MA100"}),
    "length": (b"longueur (m);coefficient\n500;1\n600;0,984\n", {}),
}
ABOUT = {"name": "Annexe 2", "source": "operator", "basis": "O"}


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days=days)


def table(kind, content, **about):
    return read_table(kind, content, {**ABOUT, **about})


def vehicle(number, kind, braked_t):
    """Of 100 t."""
    brake = {"device": "fixed", "steps": [{"G": braked_t, "P": braked_t}]}
    markings = {"kind": kind, "tare_kg": 100_000, "length_m": 20, "axles": 6, "max_speed_kmh": 160, "brake": brake}
    return {"number": number, "load_kg": 0, "markings": markings}


def document(percent, rulebook="rfn", category="MA100", down_permille=5, forfaitaire=True, **more):
    """A locomotive and ten wagons, 1,100 t and 220 m, each braked to this percentage."""
    section = {"name": "Line", "down_permille": down_permille, "up_permille": 0, "speed_kmh": 160}
    return {
        "number": "47315",
        "rulebook": rulebook,
        "category": category,
        "route": [{**section, "forfaitaire": forfaitaire}],
        "vehicles": [vehicle("L", "locomotive", percent), *(vehicle(f"W{n}", "wagon", percent) for n in range(10))],
        **more,
    }


def judged(book, train):
    return assess(read_data(train, UnderBook(book, ShippedSources()))[1])


def codes(assessment):
    return {finding.code for finding in assessment.findings}


def faults(caught):
    return [fault.render("en") for fault in caught.value.faults]


def case(name="At the limit", percent=57, **expect):
    return {"name": name, "train": document(percent), "expect": {"verdict": "compliant", **expect}}


def add_case(draft, *args, **expect):
    changes.put_case(None, draft, validate(Case, case(*args, **expect)))


def published(percent, days=0, version=None):
    """A version of rfn with this percentage for MA100."""
    draft = changes.copy_book(None, "rfn", version)
    changes.set_figures(None, draft, {MA100_PERCENT: percent})
    return publish(None, draft, in_days(days), accepted_remarks=Review(draft).remarks_key)


def ma100(book):
    return book.indices.categories["MA100"].percents[0].percent


def stored(draft):
    draft.refresh_from_db()
    return changes.book_of(draft)


def address(draft, tail=""):
    return f"/rulebooks/draft.{draft.pk}/{tail}"


def text_of(response):
    return " ".join(html.fromstring(response.content.decode()).find(".//main").text_content().split())


def send(client, shown, typed, action=None):
    """Post a page's form as a browser would, with this typed into it."""
    forms = html.fromstring(shown.content.decode()).findall(".//main//form[@method='post']")
    form = next(each for each in forms if action is None or action in (each.action or ""))
    assert set(typed) <= set(form.inputs.keys())
    return client.post(form.action or shown.request["PATH_INFO"], {**dict(form.form_values()), **typed}, follow=True)


def fill(client, path, typed, action=None):
    return send(client, client.get(path), typed, action)


def tight():
    """A planned consist braked to 59 %: 590 t of 990 t."""
    return [{"type": "BB"}, {"type": "Eaos", "count": 10, "load_kg": 66_000}]
