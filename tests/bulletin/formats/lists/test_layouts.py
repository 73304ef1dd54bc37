"""The same three wagons, as different yards would write them. None needs a question."""

import pytest

from bulletin.formats.lists.vocabulary import OWN_HEADERS, meaning_of
from tests.bulletin.formats.lists.support import (
    HEADER,
    KEYS,
    ONE,
    ROWS,
    THREE,
    TOTALS,
    TWO,
    asked,
    grid,
    judged,
    read,
    text,
    totals,
    with_column,
)
from tests.support.railway import WAGON
from tests.support.sheets import WORKBOOKS, pdf, xlsx
from vehicles.markings import Markings, Registered
from vehicles.reading.validation import validate

REGISTER = dict.fromkeys(KEYS, Registered(validate(Markings, WAGON)))
HEADERS = [
    "N°;N° du wagon;Nb ess.;Long. HT (m);Tare en t;Poids du chargement (t);Poids-frein;Rég. frein;Vit. max",
    "Ordre;Immatriculation;Nbre d'essieux;LHT;Masse à vide (t);Charge nette (t);MF (t);Position frein;Vmax",
    "Pos.;Wagon No.;No. of axles;LOB (m);Tare wt (t);Net weight (t);Brake weight;Brake position;Max. speed (km/h)",
    "Lfd. Nr.;Wagen-Nr.;Achszahl;LüP (m);Eigengewicht (t);Ladungsgewicht (t);Bremsgewicht (t);Bremsst.;Hg",
    "Reihung;Fahrzeugnummer;Anz. Achsen;Länge über Puffer;Leergew. t;Gew. d. Ladung t;Br.-Gew. t;G/P;zul. Geschw.",
    "Volgnr.;Wagennummer;Aantal assen;Lengte (m);Eigen gewicht (t);Gewicht lading (t);Remgewicht;Remstand;Snelheid",
    "N. prog.;Numero carro;N. assi;Lunghezza (m);Tara (t);Massa del carico (t);Massa frenata;Regime freno;Vel. max",
    "#;Wagon / Wagen;Essieux / Achsen;Longueur / Länge;Tare / Tara (t);Charge / Ladung (t);"
    "Masse freinée / Bremsgewicht;Régime / Bremsstellung;Vitesse / Geschwindigkeit",
]
TWO_ROWS = [
    ["", "Wagen", "", "", "Gewicht (t)", "", "Bremse", "", ""],
    ["Nr.", "Nummer", "Achsen", "Länge", "Tara", "Ladung", "Gewicht", "Stellung", "Vmax"],
]
GROUPS = ((0, 0, 1, 3), (0, 0, 4, 5), (0, 0, 6, 7))


def restyled(header, restyle):
    return [header.split(";"), *(restyle(*row) for row in ROWS)]


def aligned(lines, justify=str.ljust):
    widths = [max(len(str(line[at])) for line in lines) + 2 for at in range(len(lines[0]))]
    return "\n".join(
        "".join(justify(str(cell), width) for cell, width in zip(line, widths, strict=True)) for line in lines
    )


P_AND_G = restyled(
    "Wagon;Essieux;Longueur;Tare;Charge (t);Masse freinée P;Masse freinée G;Vitesse",
    lambda rank, number, axles, length, tare, load, braked, regime, speed: [
        number,
        axles,
        length,
        tare,
        load,
        "",
        braked,
        speed,
    ],
)
LISTS = {
    **{header[:30]: grid(header=header.split(";")) for header in HEADERS},
    **{name: save(grid()) for name, save in WORKBOOKS.items()},
    **{f"two rows in {name}": save([*TWO_ROWS, *ROWS], merges=GROUPS) for name, save in WORKBOOKS.items()},
    "two rows with no merged cell": [*TWO_ROWS, *ROWS],
    "a ruled PDF": pdf(grid()),
    "a PDF with no rules": pdf(grid(), ruled=False),
    "a PDF with a blank column": pdf(P_AND_G, ruled=False),
    "a PDF with two rows": pdf([*TWO_ROWS, *ROWS], header_rows=2, merges=GROUPS),
    "aligned left": f"Hello,\n\n{aligned(grid())}\n\nRegards\nTel. +33 1 23 45 67 89",
    "aligned right": aligned(grid(), str.rjust),
    "aligned with a blank column": aligned(P_AND_G, str.rjust),
    "quoted in a reply": "\n".join(f"> {line}" for line in aligned(grid()).splitlines()),
    "a table with bars": "\n".join(f"| {text([line], ' | ')} |" for line in [HEADER, ["---"] * 9, *ROWS]),
    "P and G": P_AND_G,
    "gross mass and tare": restyled(
        "Wagen;Achsen;LüP;Tara;Brutto;Bremsgewicht G;Vmax",
        lambda rank, number, axles, length, tare, load, braked, regime, speed: [
            number,
            axles,
            length,
            tare,
            tare + load,
            braked,
            speed,
        ],
    ),
    "gross mass alone, in kg": restyled(
        "Carro;Assi;Lunghezza (dm);Massa lorda (kg);Massa frenata G;Velocità",
        lambda rank, number, axles, length, tare, load, braked, regime, speed: [
            number,
            axles,
            round(length * 10, 1),
            int(1000 * (tare + load)),
            braked,
            speed,
        ],
    ),
    "a number in five cells with no merge": [
        ["Wagennummer", "", "", "", "", *HEADER[2:]],
        *([*(int(part) for part in row[1].replace("-", " ").split()), *row[2:]] for row in ROWS),
    ],
    "a check digit apart": [["N° wagon", "Clé", *HEADER[2:]], *([*row[1].split("-"), *row[2:]] for row in ROWS)],
    "numbers as painted": [HEADER, *([row[0], f"31 RIV 80 D-DB {row[1][6:]}", *row[2:]] for row in ROWS)],
    "ticks for the regime": [
        [*HEADER[:7], "Bremsstellung G", "Bremsstellung P", "Vmax"],
        *([*row[:7], "x", "", row[8]] for row in ROWS),
    ],
    "a form": [
        ["Relevé de train"],
        ["Train :", "40030", "Locomotive :", "91 87 0027 001-2"],
        HEADER,
        list(range(1, 10)),
        *ROWS,
        [4, "", "", "", "", 0, "", "G", 100],
        [5],
        ["Total", 3, 10, 39, 60, 84, 105],
        ["Masse freinée nécessaire :", "", "", "", 82],
        ["Dernier véhicule :", THREE],
        ["Essai de frein effectué le", "", "24/12/2026"],
        ["", "Signature"],
    ],
    "a subtotal on each page": [
        HEADER,
        *ROWS[:2],
        ["Sous-total", "", 8, "", 48, 56],
        HEADER,
        ROWS[2],
        ["Total", "", 10],
    ],
    "a wagon on two rows": xlsx(
        [[*HEADER, "Container"], [*ROWS[0], "ABCU 1"], [*[""] * 9, "ABCU 2"], *ROWS[1:]],
        merges=[(1, 2, column, column) for column in range(9)],
    ),
    "a hidden helper column": xlsx(with_column("", 7, 8, 9), hidden_columns=[9]),
}


@pytest.mark.parametrize("name", LISTS)
def test_it_is_read_with_no_question(name):
    reading = read(LISTS[name])
    assert asked(reading) == []
    assert [entry["number"] for entry in reading.vehicles()] == KEYS
    assert (totals(reading), judged(reading).verdict) == (TOTALS, "compliant")


@pytest.mark.parametrize(
    "lines",
    [
        f"Bonjour,\nVoici le 40030 du 24/12 :\n\n- {ONE} : 56 t\n- {TWO} : vide\n- {THREE} : 28 t\n\nMerci\nPoste 4412",
        f"Wagons\n1. {ONE} 56 t G\n2. {TWO} 0 t G\n3. {THREE} 28 t G",
        f"Wagen 1: {ONE}, 56000 kg\nWagen 2: {TWO}, leer\nWagen 3: {THREE}, 28.000 kg\n\nViele Grüße\nHalle 3",
        f"3\t{THREE}\t28 t\n1\t{ONE}\t56 t\n2\t{TWO}\t0",
        xlsx([[1, ONE, "56 t"], [2, TWO, 0], [3, THREE, "28 t"]]),
        pdf([[ONE, "56 t"], [TWO, "0 t"], [THREE, "28 t"]], ruled=False, header_rows=0),
    ],
    ids=range(6),
)
def test_lines_with_no_header_give_numbers_and_loads(lines):
    vehicles = read(lines, REGISTER).vehicles()
    assert [(entry["number"], entry["load_kg"]) for entry in vehicles] == list(
        zip(KEYS, (56_000, 0, 28_000), strict=True)
    )


def test_a_list_over_several_pages_of_a_pdf_is_whole():
    rows = [[rank, f"K {rank}", 2, 10, 12, 20, 25, "G", 100] for rank in range(1, 61)]
    assert [entry["number"] for entry in read(pdf([HEADER, *rows])).vehicles()] == [row[1] for row in rows]


def test_commercial_columns_become_a_note_and_the_rest_is_kept():
    header = "Bestimmungsbahnhof;Empfänger;Gattung;Sohle;Hand brake (kN);UN-Nr.;Gefahrzettel;Transport exceptionnel"
    cells = ["Kijfhoek", "Acme", "Zacns", "LL", "28,5", "33/1203", "3 (+13)", "non"]
    entry = read([[*HEADER, *header.split(";")], [*ROWS[0], *cells]]).vehicles()[0]
    assert entry == {
        "number": KEYS[0],
        "load_kg": 56_000,
        "regime": "G",
        "max_speed_kmh": 100,
        "declared": {"tare_kg": 24_500, "gross_kg": 80_500, "length_m": 14.04, "axles": 4, "braked_t": 52}
        | {"regime": "G", "holding_kn": 28.5, "blocks": "LL"},
        "un_numbers": ["1203"],
        "danger_labels": ["3"],
        "note": "Bestimmungsbahnhof: Kijfhoek · Empfänger: Acme · Gattung: Zacns",
    }


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Bremse", ("ein", "ein", "aus")),
        ("Frein isolé", ("", "non", "✓")),
        ("Frein en service", ("x", "x", "")),
        ("Stato freno", ("", "", "escluso")),
    ],
)
def test_an_isolated_brake_is_read_however_it_is_said(header, cells):
    assert [each.brake_state for each in judged(read(with_column(header, *cells))).vehicles] == ["on"] * 3 + [
        "isolated"
    ]


@pytest.mark.parametrize(
    "header",
    [
        *("Poids", "Gewicht (t)", "Poids chargé", "Charge totale", "Masse freinée max", "Masse freinée à vide"),
        *("Poids frein requis", "Tare (m)", "Load (lb)", "Container weight", "Charge par essieu", "Total"),
    ],
)
def test_a_header_that_could_mean_two_things_is_not_guessed(header):
    assert meaning_of(header) is None


@pytest.mark.parametrize(
    ("typed", "suggested"),
    [
        ("Masse brute", "Masse brute"),
        ("Chargemnt (t)", "Chargement (t)"),
        ("Masse brutte (t)", "Masse brute (t)"),
        ("Hand brake (lbf)", None),
        ("Masse freinée X", None),
        ("Poids (kg)", None),
    ],
)
def test_a_suggestion_only_mends_a_spelling(typed, suggested):
    assert OWN_HEADERS.misspelt_as(typed) == suggested
