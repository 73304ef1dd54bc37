"""Small trains and tables for the tests of rule books."""

import datetime

from django.utils import timezone

from bulletin.books.cases import UnderBook
from bulletin.books.table_files import read_table
from regles.engine import assess
from regles.engine.reading import read_data
from regles.rulebooks import ShippedSources, shipped_books

RFN, SNCF_1947 = shipped_books()["rfn"], shipped_books()["sncf-1947"]
MA100_PERCENT = "indices.categories.MA100.percents[0].percent"
STOP = b"permille,40,60,80\n0,10,20,40\n10,15,30,50\n25,30,55,\n"
DERIVE = b"permille,percent\n10,8\n25,20\n"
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
